#include "lab/observe/observation.h"

#include "common/program.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SCAN_PERIOD (450 * MS)
#define FILES_PER_MEMBER 2
#define SPARE_FILES 32
#define MARK_PERIOD (1450 * MS)
#define STARTING_TIME (500 * MS) /* for a process that has only just begun, and has no GIL yet */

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
  struct observed *member = must_allocate(1, sizeof *member);
  if (!observed_open(member, process, &observation->root)) {
    dismiss(member);
    return;
  }
  observed_begin(member, observation->roster.has_stacks ? &observation->roster.codes : NULL, now);
  if (observation->was_switched && !observed_refusal_to_lend(member))
    link_lend(&member->link, observation->lends, LEND_NO_SHARE);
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
  uint64_t left_out = 0;
  for (size_t i = 0; i < count; i++) {
    if (member_for(observation, &family[i]))
      continue;
    if (observation->count < observation->room)
      admit(observation, &family[i], now);
    else
      left_out += relative_may_be_python(&family[i], &observation->root);
  }
  free(family);
  if (left_out > observation->roster.missed[MISSED_PROCESSES])
    observation->roster.missed[MISSED_PROCESSES] = left_out;
  observation->scanned_at = now;
}

static bool is_seen(const struct observed *member) {
  return member && member->way != WAY_BLOCKED;
}

static int tell_of_block(const struct observed *member, struct error *error) {
  char folder[TEXT_BYTES];
  int pid = member->process.pid;
  program_folder(folder, sizeof folder);
  return fail_with(error, "cannot look at process %d: %s%s", pid, member->obstacle,
                   member->needs_right && geteuid() != 0
                       ? text_of(". Run: sudo %sconvoy top %d", folder, pid).s
                       : "");
}

static bool sees_any(const struct observation *observation) {
  for (size_t i = 0; i < observation->count; i++)
    if (is_seen(observation->members[i]))
      return true;
  return false;
}

/* A server's workers may have the probe where it has none. */
static int check_root(struct observation *observation, struct error *error) {
  const struct observed *first = member_for(observation, &observation->root);
  first = first || observation->count == 0 ? first : observation->members[0];
  if (relative_check_root(&observation->root, first ? &first->process : NULL, error) < 0)
    return -1;
  return !first || sees_any(observation) ? 0 : tell_of_block(first, error);
}

int observation_open(struct observation *observation, pid_t pid, struct error *error) {
  struct relative *root = &observation->root;
  if (relative_find(root, pid, error) < 0)
    return -1;
  observation->room = (size_t)min64(max64((raise_file_limit() - SPARE_FILES) / FILES_PER_MEMBER, 1),
                                    BOARD_PROCESSES);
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

static void read_member(struct observation *observation, struct observed *member, int64_t now) {
  const struct losses before = member->mark.losses;
  observed_read(member, &observation->roster.periods, now);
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
  size_t lending;
  if (observation_count_probes(observation, &lending) > 0)
    observation->lends = lending > 0;
  if (scans)
    scan(observation, now);
  for (size_t i = 0; i < observation->count; i++)
    if (observation->members[i]->whole.pid == 0)
      observed_read(observation->members[i], &observation->roster.periods, now);
}

size_t observation_count_probes(const struct observation *observation, size_t *lending) {
  size_t count = 0;
  *lending = 0;
  for (size_t i = 0; i < observation->count; i++) {
    const struct observed *member = observation->members[i];
    bool is_able = !observed_refusal_to_lend(member);
    count += is_able;
    *lending += is_able && link_lends(&member->link);
  }
  return count;
}

void observation_lend(struct observation *observation, bool lends) {
  observation->was_switched = true;
  observation->lends = lends;
  for (size_t i = 0; i < observation->count; i++)
    if (!observed_refusal_to_lend(observation->members[i]))
      link_lend(&observation->members[i]->link, lends, LEND_NO_SHARE);
}

void observation_forget(struct observation *observation) {
  observation->marked_at = clock_now();
  for (size_t i = 0; i < 2 * observation->count; i++)
    observed_mark(observation->members[i / 2]);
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
