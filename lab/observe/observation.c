#include "lab/observe/observation.h"

#include "common/program.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SCAN_PERIOD (450 * MS)
#define QUIET_SLOWING 3
#define MARK_PERIOD (1450 * MS)
#define STARTING_TIME (500 * MS) /* for a process that has only just begun, and has no GIL yet */

/* Where each view interrupts the program, there are views for only so much of a reading's period.
 * Under a longer switch interval, too much of a burst would go on its warm-up. */
#define BURST (READING_PERIOD / 4)
#define MOST_BURST_INTERVAL (BURST / 6)

static struct observed *member_for(const struct observation *observation,
                                   const struct relative *process) {
  for (size_t i = 0; i < observation->count; i++)
    if (observation->members[i]->process.pid == process->pid)
      return observation->members[i];
  return NULL;
}

static void dismiss(struct observed *member) {
  observed_close(member);
  free(member);
}

static void admit(struct observation *observation, const struct relative *process, int64_t now) {
  if (observation->count == BOARD_PROCESSES) {
    observation->roster.missed[MISSED_PROCESSES] = 1;
    return;
  }
  struct observed *member = must_allocate(1, sizeof *member);
  observed_open(member, process, observation->roster.has_stacks ? &observation->roster.codes : NULL,
                now);
  /* A helper that we may not look into is no Python, as far as we can tell. */
  bool is_stranger = member->needs_right && process->pid != observation->root.pid &&
                     !member->link.family && strcmp(process->name, observation->root.name) != 0 &&
                     !strstr(process->name, "python");
  if (member->way == WAY_NOT_PYTHON || is_stranger) {
    dismiss(member);
    return;
  }
  if (member->way == WAY_PROBE && observation->lend_switch != SWITCH_UNTOUCHED)
    link_lend(&member->link, observation->lend_switch == SWITCH_ON);
  member->mark.at = now - observation->roster.began;
  observation->members[observation->count++] = member;
}

/* One that was blocked is tried afresh at each scan, since it may only have been starting. */
static void retire_some(struct observation *observation) {
  size_t kept = 0;
  for (size_t i = 0; i < observation->count; i++) {
    struct observed *member = observation->members[i];
    bool is_blocked = member->way == WAY_BLOCKED;
    if (!member->is_over && !(is_blocked && member->read_at - member->began < SECOND)) {
      observation->members[kept++] = member;
      continue;
    }
    if (!is_blocked && member->whole.count > 0)
      roster_add_ended(&observation->roster,
                       observed_finish(member, observation->roster.least_stall));
    dismiss(member);
  }
  observation->count = kept;
}

static void scan(struct observation *observation, int64_t now) {
  size_t count;
  retire_some(observation);
  struct relative *family = family_list(&observation->root, &count);
  for (size_t i = 0; i < count; i++)
    if (!member_for(observation, &family[i]))
      admit(observation, &family[i], now);
  free(family);
  observation->scanned_at = now;
}

static bool is_seen(const struct observed *member) {
  return member && member->way != WAY_BLOCKED;
}

static int tell_of_block(const struct observed *member, struct error *error) {
  char folder[TEXT_BYTES];
  int pid = member->process.pid;
  program_folder(folder, sizeof folder);
  return fail_with(
      error, "cannot look at process %d: %s%s", pid, member->obstacle,
      member->needs_right
          ? text_of(". Run: sudo %sconvoy top %d (in Docker, with --cap-add SYS_PTRACE)", folder,
                    pid)
                .s
          : "");
}

static bool sees_any(const struct observation *observation) {
  for (size_t i = 0; i < observation->count; i++)
    if (is_seen(observation->members[i]))
      return true;
  return false;
}

/* A server's workers may have the probe where it has none. `convoy run` is no Python, but stands
 * for its command. */
static int check_root(struct observation *observation, struct error *error) {
  struct relative *root = &observation->root;
  const struct observed *member = member_for(observation, root);
  const struct observed *first = observation->count > 0 ? observation->members[0] : NULL;
  if ((member || strcmp(root->name, "convoy") == 0) && sees_any(observation))
    return 0;
  if (member)
    return tell_of_block(member, error);
  if (!relative_lives(root))
    return fail_with(error, "process %d has ended", (int)root->pid);
  return fail_with(error, "process %d (%s) is not CPython 3%s", (int)root->pid, root->name,
                   first ? text_of("; it has started one, %d", (int)first->process.pid).s : "");
}

int observation_open(struct observation *observation, pid_t pid, struct error *error) {
  struct relative *root = &observation->root;
  if (!relative_read(root, process_of_thread(pid)))
    return fail_with(error, "there is no process %d", (int)pid);
  observation->pace.reads_stacks = observation->roster.has_stacks;
  for (int64_t until = clock_now() + STARTING_TIME;;) {
    int64_t now = observation->roster.began = observation->read_at = observation->marked_at =
        clock_now();
    observation->seed = (unsigned)now;
    scan(observation, now);
    relative_command(root, observation->command, sizeof observation->command);
    int status = check_root(observation, error);
    if (status == 0 || now >= until || !sleep_until(now + STARTING_TIME / 5) ||
        !relative_read(root, root->pid))
      return status;
  }
}

void observation_close(struct observation *observation) {
  while (observation->count > 0)
    dismiss(observation->members[--observation->count]);
  roster_free(&observation->roster);
}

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
int64_t observation_step(struct observation *observation) {
  int64_t next = INT64_MAX;
  int64_t pause = VIEW_PERIOD * 3 / 4 + rand_r(&observation->seed) % (VIEW_PERIOD / 2);
  int64_t start = clock_now();
  bool is_due = start >= observation->pace.due_at;
  for (size_t i = 0; i < observation->count; i++) {
    struct observed *member = observation->members[i];
    if (member->way == WAY_SAMPLES && !member->is_over)
      next = min64(next, take_view(observation, member, start, pause));
    int64_t now = clock_now();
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

static void read_member(struct observation *observation, struct observed *member, int64_t now) {
  const struct losses before = member->mark.losses;
  observed_read(member, now);
  history_add(&observation->roster.history, &member->mark,
              (struct history_mark){now - observation->roster.began, losses_of(&member->whole)});
  for (int cause = 0; cause < CAUSE_COUNT; cause++)
    observation->rates.seconds[cause] +=
        fmax(member->mark.losses.seconds[cause] - before.seconds[cause], 0) /
        to_seconds(max64(now - observation->read_at, 1));
}

void observation_read(struct observation *observation) {
  int64_t now = clock_now();
  observation->has_ended = !relative_lives(&observation->root);
  observation->was_stopped |= observation->root.is_stopped;
  bool scans = now - observation->scanned_at >= SCAN_PERIOD && !observation->has_ended;
  bool marks = now - observation->marked_at >= MARK_PERIOD;
  observation->rates = (struct losses){{0}};
  for (size_t i = 0; i < observation->count; i++) {
    struct observed *member = observation->members[i];
    if (scans || observation->has_ended || member->way == WAY_PROBE)
      observed_check(member); /* first, or a board that was left would seem to count on */
    read_member(observation, member, now);
    if (marks)
      observed_mark(member);
  }
  observation->marked_at = marks ? now : observation->marked_at;
  observation->read_at = now;
  observation->bursts = observation->pace.is_in_the_way;
  observation->burst_at = rand_r(&observation->seed) % READING_PERIOD;
  if (scans)
    scan(observation, now);
  for (size_t i = 0; i < observation->count; i++)
    if (observation->members[i]->whole.pid == 0)
      observed_read(observation->members[i], now);
}

size_t observation_count_probes(const struct observation *observation, size_t *lending) {
  size_t count = 0;
  *lending = 0;
  for (size_t i = 0; i < observation->count; i++) {
    const struct observed *member = observation->members[i];
    count += member->way == WAY_PROBE && member->link.family->may_cure;
    *lending += member->way == WAY_PROBE && link_lends(&member->link);
  }
  return count;
}

void observation_lend(struct observation *observation, bool lends) {
  observation->lend_switch = lends ? SWITCH_ON : SWITCH_OFF;
  observation->marked_at = clock_now();
  for (size_t i = 0; i < observation->count; i++) {
    struct observed *member = observation->members[i];
    if (member->way == WAY_PROBE)
      link_lend(&member->link, lends);
    observed_mark(member);
    observed_mark(member);
  }
}

/* Else nobody can wait in it. */
static bool is_to_be_told(const struct observed *member) {
  return is_seen(member) || member->process.threads > 1;
}

void observation_finish(struct observation *observation) {
  struct roster *roster = &observation->roster;
  for (size_t i = 0; i < observation->count; i++)
    if (is_to_be_told(observation->members[i]))
      roster_add(roster, observed_finish(observation->members[i], roster->least_stall));
  roster_close(roster);
}

struct judged_process *observation_lately(const struct observation *observation, size_t *count) {
  struct judged_process *all = must_allocate(observation->count + 1, sizeof *all);
  *count = 0;
  for (size_t i = 0; i < observation->count; i++)
    if (is_to_be_told(observation->members[i]))
      all[(*count)++] = observed_lately(observation->members[i], observation->roster.least_stall);
  verdict_rank(all, *count);
  return all;
}

void judged_free(struct judged_process *processes, size_t count) {
  for (size_t i = 0; i < count; i++)
    judged_process_free(&processes[i]);
  free(processes);
}
