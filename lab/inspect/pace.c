#include "lab/inspect/pace.h"

#include "common/cpus.h"
#include "lab/inspect/family.h"

#include <stdlib.h>

/* The mean pause between two rounds: for stacks while threads wait, before that, and without. */
#define BUSY_PAUSE MS
#define ALERT_PAUSE (5 * MS)
#define IDLE_PAUSE (20 * MS)
#define LONGEST_PAUSE (200 * MS)
#define BUSY_FOR (100 * MS)

/* It is longer if rounds would take more than these parts of a CPU: a spare one, or the program's.
 */
#define SPARE_PARTS 10
#define SPARE_PARTS_OF_A_GUEST 60
#define SHARED_PARTS 100
#define CROWDED_PARTS 400

#define BUSY_SHARE 0.4 /* of the time; a holder with less leaves room on its CPU */
#define PLACING_PERIOD (250 * MS)

void pace_look(struct pace *pace, struct inspector *inspector, const struct scene *scene,
               int64_t since) {
  inspector_look(inspector, scene, since);
  if (scene->waiters > 0)
    pace->waiter_seen_at = since;
  int cpu = inspector->held_share > BUSY_SHARE && pace->due_at - pace->placed_at >= PLACING_PERIOD
                ? cpu_of_thread(inspector->pid, inspector->holder)
                : -1;
  if (cpu >= 0)
    CPU_SET((size_t)cpu, &pace->taken);
  pace->spent += clock_now() - since;
}

/* Linux may leave us to interrupt the holder of a GIL at every look, beside an idle CPU. */
static void keep_out_of_the_way(struct pace *pace) {
  cpu_set_t spare;
  CPU_AND(&spare, cpus_allowed(), &pace->taken);
  CPU_XOR(&spare, cpus_allowed(), &spare);
  pace->is_in_the_way = CPU_COUNT(&spare) == 0;
  sched_setaffinity(0, sizeof spare, pace->is_in_the_way ? cpus_allowed() : &spare);
  CPU_ZERO(&pace->taken);
}

/* Rounds come at uneven times, so as not to fall in step with the program. One that was slow may
 * only have lost its CPU, so it counts for little. */
void pace_end_round(struct pace *pace) {
  int64_t now = clock_now();
  if (pace->due_at - pace->placed_at >= PLACING_PERIOD) {
    keep_out_of_the_way(pace);
    pace->placed_at = now;
  }
  pace->cost += (min64(pace->spent, 4 * pace->cost + 100 * US) - pace->cost) / 8;
  pace->spent = 0;
  int64_t pause = !pace->reads_stacks                     ? IDLE_PAUSE
                  : now - pace->waiter_seen_at < BUSY_FOR ? BUSY_PAUSE
                                                          : ALERT_PAUSE;
  if (pace->is_in_the_way)
    pause = max64(pause, ALERT_PAUSE);
  int spare = pace->is_guest ? SPARE_PARTS_OF_A_GUEST : SPARE_PARTS;
  int shared = pace->has_other_work ? CROWDED_PARTS : SHARED_PARTS;
  pause = max64(pause, pace->cost * (pace->is_in_the_way ? shared : spare));
  pause = min64(pause, LONGEST_PAUSE);
  pace->due_at = now + pause * 3 / 4 + rand_r(&pace->seed) % (pause / 2);
}
