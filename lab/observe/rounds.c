#include "lab/observe/rounds.h"

#include <stdlib.h>

#define IDLE_PERIOD_PER_MEMBER (250 * US) /* a view takes a hundredth of that */

/* Where each view interrupts the program, there are views for only so much of a reading's period.
 * Under a longer switch interval, too much of a burst would go on its warm-up. */
#define BURST (READING_PERIOD / 4)
#define MOST_BURST_INTERVAL (BURST / 6)

/* A burst that does not fit has its end at the period's start, so each moment has the same chance.
 */
static int64_t time_until_burst(const struct observation *observation, int64_t now) {
  int64_t since =
      (now - observation->read_at + READING_PERIOD - observation->burst_at) % READING_PERIOD;
  return since < BURST ? 0 : READING_PERIOD - since;
}

/* Returns when it is due again. Views come at uneven times, so as not to fall in step with the
 * switch interval. */
static int64_t take_view(struct observation *observation, struct observed *member, int64_t start,
                         int64_t pause) {
  struct sampler *sampler = &member->sampler;
  int64_t rest = observation->bursts && sampler->holds.view.interval <= MOST_BURST_INTERVAL
                     ? time_until_burst(observation, start)
                     : 0;
  member->is_over = !(rest > 0 ? sampler_glance : sampler_step)(sampler, clock_now());
  return start + (rest > 0 ? min64(rest, GLANCE_PERIOD)
                           : pause * (sampler_is_quiet(sampler) ? QUIET_SLOWING : 1));
}

/* A scene is as old as the last view, so where there are views they set the times. */
int64_t rounds_step(struct observation *observation) {
  int64_t next = INT64_MAX;
  int64_t pause = VIEW_PERIOD * 3 / 4 + rand_r(&observation->seed) % (VIEW_PERIOD / 2);
  int64_t start = clock_now();
  bool is_due = start >= observation->pace.due_at;
  int64_t idle_period =
      min64((int64_t)observation->count * IDLE_PERIOD_PER_MEMBER, LONGEST_IDLE_PERIOD);
  bool is_crowd = idle_period > QUIET_SLOWING * VIEW_PERIOD;
  bool idle_are_due = start >= observation->idle_viewed_at + idle_period;
  observation->idle_viewed_at = idle_are_due ? start : observation->idle_viewed_at;
  for (size_t i = 0; i < observation->count; i++) {
    struct observed *member = observation->members[i];
    bool is_sampled = member->way == WAY_SAMPLES && !member->is_over;
    if (is_sampled && is_crowd && sampler_is_idle(&member->sampler)) {
      member->is_over = idle_are_due && !sampler_step(&member->sampler, clock_now());
      next =
          min64(next, sampler_is_idle(&member->sampler) ? observation->idle_viewed_at + idle_period
                                                        : start + pause);
    } else if (is_sampled) {
      next = min64(next, take_view(observation, member, start, pause));
    }
    int64_t now = is_due ? clock_now() : 0;
    const struct scene *scene = is_due && !member->is_over ? observed_scene(member, now) : NULL;
    if (scene)
      pace_look(&observation->pace, &member->inspector, scene, now);
  }
  observation->pace.is_guest = true;
  observation->pace.has_other_work = next != INT64_MAX;
  if (is_due)
    pace_end_round(&observation->pace);
  return min64(next != INT64_MAX ? next : observation->pace.due_at,
               observation->read_at + READING_PERIOD);
}
