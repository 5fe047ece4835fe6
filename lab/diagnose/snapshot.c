#include "lab/diagnose/snapshot.h"

#include "common/program.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#define READING_ATTEMPTS 4

static const char *const sum_names[] = {"ended, brief", "ended, computing"};

static void copy_text(char *to, const char *from, size_t size) {
  memcpy(to, from, size - 1);
  to[size - 1] = '\0';
  text_make_printable(to);
}

static int64_t time_within(uint64_t time, int64_t first, int64_t last) {
  return max64(first, (int64_t)gil_least(time, (uint64_t)last));
}

/* Keeps a count within what JSON and a sum can hold. */
static uint64_t bounded(uint64_t value) {
  return gil_least(value, UINT64_C(1) << 48);
}

static void read_counters(struct thread_snapshot *thread, const struct board_thread *record,
                          int64_t until) {
  convoy_gil_counters_t *lock = &thread->tally.lock;
  uint64_t life = thread->life_ns;
  *lock = gil_ledger_read(&record->ledger, (uint64_t)until);
  uint64_t *counts[] = {&lock->acquisitions, &lock->switches,      &lock->waits,
                        &lock->forced_drops, &lock->drop_requests, &lock->failed_wakeups};
  for (size_t i = 0; i < COUNT_OF(counts); i++)
    *counts[i] = bounded(*counts[i]);
  thread->tally.drop_requests_won = bounded(record->ledger.drop_requests_won);
  lock->hold_ns = gil_least(lock->hold_ns, life);
  lock->wait_ns = gil_least(lock->wait_ns, life - lock->hold_ns);
  lock->longest_wait_ns = gil_least(lock->longest_wait_ns, lock->wait_ns);

  uint64_t holding = 0;
  if (record->ledger.hold_watch & 1)
    holding = (uint64_t)(until - time_within(record->took_at, thread->started_at, until));
  uint64_t longest = record->longest_hold_ns;
  thread->longest_hold_ns = gil_least(holding > longest ? holding : longest, lock->hold_ns);
  thread->unanswered_ns = gil_least(record->unanswered_ns, lock->hold_ns);
  thread->overdue_ns = gil_least(record->overdue_ns, lock->wait_ns);
  thread->unheard_ns = gil_least(record->unheard_ns, thread->overdue_ns);
  thread->convoy_ns = gil_least(record->convoy_ns, lock->wait_ns - thread->overdue_ns);
  thread->repeat_ns = gil_least(record->repeat_ns, thread->convoy_ns);
  thread->convoy_waits = gil_least(record->convoy_waits, lock->waits);
  thread->hand_overs = gil_least(record->hand_overs, lock->waits);
  thread->hand_over_ns = gil_least(record->hand_over_ns, lock->wait_ns);
  thread->caused_ns = gil_least(record->caused_ns, UINT64_C(1) << 56);
  memcpy(thread->visits, record->visits, sizeof thread->visits);
}

/* Grows in powers of two. */
static struct thread_snapshot *add_thread(struct snapshot *snapshot) {
  if ((snapshot->count & (snapshot->count - 1)) == 0)
    snapshot->threads =
        must_resize(snapshot->threads, 2 * snapshot->count, sizeof *snapshot->threads);
  struct thread_snapshot *thread = &snapshot->threads[snapshot->count++];
  *thread = (struct thread_snapshot){.slot = -1, .started_at = snapshot->started_at};
  return thread;
}

static void read_thread(struct snapshot *snapshot, const struct board_map *map, size_t slot,
                        int64_t until) {
  const struct board_thread *record = &map->board->threads[slot];
  struct thread_snapshot *thread = add_thread(snapshot);
  uint64_t ended_at = record->ended_at;
  uint32_t ring = record->ring;
  copy_text(thread->name, record->name, sizeof thread->name);
  thread->tid = record->tid;
  thread->slot = (int64_t)slot;
  thread->ended = ended_at != 0;
  thread->started_at = time_within(record->started_at, snapshot->started_at, until);
  until = thread->ended ? time_within(ended_at, thread->started_at, until) : until;
  /* A waiter that has long been silent was stopped, or went in an exec that left no probe. */
  uint64_t due = record->woke_at + (uint64_t)snapshot->interval;
  if (record->ledger.wait_since != 0 && (uint64_t)until > due + SILENCE_NS)
    until = time_within(due, thread->started_at, until);
  thread->life_ns = (uint64_t)(until - thread->started_at);
  read_counters(thread, record, until);
  thread->computes = counters_show_computing(&thread->tally.lock);
  if (map->parts.has_rings && ring > 0 && ring <= BOARD_RINGS)
    thread->ring = board_ring(map->board, ring - 1);
}

static void read_sum(struct snapshot *snapshot, const struct board_thread *record, int kind,
                     int64_t until) {
  uint64_t folded = bounded(record->folded);
  if (folded == 0)
    return;
  struct thread_snapshot *thread = add_thread(snapshot);
  snprintf(thread->name, sizeof thread->name, "%s", sum_names[kind]);
  thread->folded = folded;
  thread->computes = kind == FOLD_COMPUTING;
  thread->ended = true;
  thread->life_ns = gil_least(record->folded_life_ns, UINT64_C(1) << 61);
  read_counters(thread, record, until);
}

static bool owns_thread(const struct board *board, size_t index, size_t slot) {
  return board->thread_owners[slot] == index + 1 && board->threads[slot].started_at != 0;
}

static uint64_t last_sign_of_life(const struct board *board, size_t index) {
  uint64_t last = 0;
  for (size_t slot = 0; slot < board_threads_used(board); slot++) {
    const struct board_thread *thread = &board->threads[slot];
    if (!owns_thread(board, index, slot))
      continue;
    const uint64_t signs[] = {thread->took_at +
                                  (thread->ledger.hold_watch & 1 ? 0 : thread->last_hold_ns),
                              thread->woke_at, thread->ended_at};
    for (size_t i = 0; i < COUNT_OF(signs); i++)
      last = signs[i] > last ? signs[i] : last;
  }
  return last;
}

bool snapshot_is_ready(const struct board_map *map, size_t index) {
  return map->board->process_owners[index] != 0 && map->board->processes[index].started_at != 0;
}

/* Signal 0 only asks. */
bool snapshot_is_gone(const struct board_map *map, size_t index) {
  pid_t pid = (pid_t)map->board->process_owners[index];
  return !map->board->processes[index].is_foreign &&
         (pid <= 0 || (kill(pid, 0) != 0 && errno == ESRCH));
}

struct snapshot snapshot_take(const struct board_map *map, size_t index, int64_t until) {
  const struct board *board = map->board;
  const struct board_process *record = &board->processes[index];
  int64_t now = clock_now();
  struct snapshot snapshot = {
      .pid = board->process_owners[index],
      .visibility = (enum visibility)gil_least(record->visibility, VISIBILITY_COUNT - 1),
      .threading = (enum threading)gil_least(record->threading, THREADING_COUNT - 1),
      .locks = bounded(record->locks),
      .interval = (int64_t)bounded(record->interval_ns),
      .started_at = time_within(record->started_at, map->opened_at, now),
  };
  copy_text(snapshot.python, record->python, sizeof snapshot.python);
  copy_text(snapshot.command, record->command, sizeof snapshot.command);
  uint64_t end = record->ended_at;
  if (end == 0)
    end = until != 0 ? (uint64_t)until : last_sign_of_life(board, index);
  until = time_within(end, snapshot.started_at, now);
  snapshot.life_ns = (uint64_t)(until - snapshot.started_at);

  /* A thread that is folded during a reading would be counted twice, or not at all. */
  for (int attempt = 1;; attempt++) {
    uint64_t folds = record->folds;
    for (size_t slot = 0; slot < board_threads_used(board); slot++)
      if (owns_thread(board, index, slot))
        read_thread(&snapshot, map, slot, until);
    for (int kind = 0; kind < FOLD_COUNT; kind++)
      read_sum(&snapshot, &record->ended[kind], kind, until);
    if ((folds % 2 == 0 && folds == record->folds) || attempt == READING_ATTEMPTS)
      return snapshot;
    snapshot.count = 0;
  }
}

void snapshot_keep_events(struct snapshot *snapshot, size_t *budget) {
  for (size_t i = 0; i < snapshot->count; i++) {
    struct thread_snapshot *thread = &snapshot->threads[i];
    uint64_t recorded;
    gil_ring_read(thread->ring, NULL, 0, &recorded);
    size_t room = (size_t)gil_least(gil_least(recorded, thread->ring.mask), *budget);
    thread->events = must_allocate(room, sizeof *thread->events);
    thread->event_count =
        gil_ring_read(thread->ring, thread->events, room, &thread->dropped_events);
    thread->dropped_events = bounded(thread->dropped_events);
    thread->ring = (struct gil_ring){0};
    *budget -= thread->event_count;
  }
}

void snapshot_clear_board(const struct board_map *map, size_t index) {
  struct board *board = map->board;
  for (size_t slot = 0; slot < board_threads_used(board); slot++) {
    if (board->thread_owners[slot] == index + 1) {
      memset(&board->threads[slot], 0, sizeof board->threads[slot]);
      board->thread_owners[slot] = 0;
    }
  }
  for (size_t ring = 0; ring < BOARD_RINGS; ring++)
    if (board->ring_owners[ring] == index + 1)
      board->ring_owners[ring] = 0;
  for (size_t ring = 0; ring < SAMPLE_RINGS && map->parts.has_samples; ring++) {
    struct board_samples *samples = board_samples(board, map->parts, ring);
    if (board->sample_owners[ring] == index + 1) {
      samples->written = samples->read = 0;
      board->sample_owners[ring] = 0;
    }
  }
  memset(&board->processes[index], 0, sizeof board->processes[index]);
  board->process_owners[index] = 0;
}

static void fold_thread(struct snapshot *into, const struct thread_snapshot *part) {
  struct thread_snapshot *sum = NULL;
  for (size_t i = 0; i < into->count; i++)
    if (into->threads[i].computes == part->computes)
      sum = &into->threads[i];
  if (!sum) {
    sum = add_thread(into);
    sum->computes = part->computes;
    sum->ended = true;
    snprintf(sum->name, sizeof sum->name, "%s", sum_names[part->computes]);
  }
  sum->folded += part->folded > 0 ? part->folded : 1;
  sum->life_ns += part->life_ns;
  tally_add(&sum->tally, &part->tally);
  if (part->longest_hold_ns > sum->longest_hold_ns)
    sum->longest_hold_ns = part->longest_hold_ns;
  sum->convoy_waits += part->convoy_waits;
  sum->convoy_ns += part->convoy_ns;
  sum->repeat_ns += part->repeat_ns;
  sum->overdue_ns += part->overdue_ns;
  sum->unheard_ns += part->unheard_ns;
  sum->hand_overs += part->hand_overs;
  sum->hand_over_ns += part->hand_over_ns;
  sum->caused_ns += part->caused_ns;
  sum->unanswered_ns += part->unanswered_ns;
  for (size_t i = 0; i < BOARD_VISITS; i++)
    if (part->visits[i].site != 0)
      visits_add(sum->visits, part->visits[i]);
}

void snapshot_fold(struct snapshot *sum, const struct snapshot *part) {
  if (sum->folded++ == 0 || part->visibility == VISIBILITY_WATCHED) {
    sum->visibility = part->visibility;
    sum->threading = part->threading;
    memcpy(sum->python, part->python, sizeof sum->python);
  }
  sum->interval = max64(sum->interval, part->interval);
  sum->locks += part->locks;
  sum->life_ns += part->life_ns;
  for (size_t i = 0; i < part->count; i++)
    fold_thread(sum, &part->threads[i]);
}

void snapshot_free(struct snapshot *snapshot) {
  for (size_t i = 0; i < snapshot->count; i++)
    free(snapshot->threads[i].events);
  free(snapshot->threads);
  *snapshot = (struct snapshot){0};
}

static size_t read_events(const void *source, convoy_gil_event_t *events, size_t max,
                          uint64_t *dropped) {
  const struct thread_snapshot *thread = source;
  if (thread->ring.words)
    return gil_ring_read(thread->ring, events, max, dropped);
  size_t count = (size_t)gil_least(max, thread->event_count);
  *dropped = thread->dropped_events + thread->event_count - count;
  if (count > 0)
    memcpy(events, thread->events + thread->event_count - count, count * sizeof *events);
  return count;
}

struct track snapshot_track(const struct snapshot *snapshot, const struct thread_snapshot *thread) {
  return (struct track){.name = thread->name,
                        .role = "thread",
                        .process = snapshot->command,
                        .pid = snapshot->pid,
                        .tid = thread->tid,
                        .capacity = BOARD_RING_SLOTS - 1,
                        .read = read_events,
                        .source = thread};
}

static void copy_line(struct code_line *to, const struct code_line *from) {
  copy_text(to->file, from->file, sizeof to->file);
  copy_text(to->function, from->function, sizeof to->function);
  to->line = from->line;
}

bool snapshot_read_site(const struct board_map *map, uint64_t site, struct code_line *at,
                        struct code_line *from) {
  if (site == 0 || site > BOARD_SITES)
    return false;
  copy_line(at, &map->board->sites[site - 1].at);
  copy_line(from, &map->board->sites[site - 1].from);
  return at->file[0] != '\0';
}
