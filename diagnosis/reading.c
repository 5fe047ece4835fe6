#include "diagnosis/reading.h"

#include <errno.h>
#include <signal.h>
#include <string.h>

#define READING_ATTEMPTS 4

static int64_t time_within(uint64_t time, int64_t first, int64_t last) {
  return max64(first, (int64_t)gil_least(time, (uint64_t)last));
}

static uint64_t most(uint64_t a, uint64_t b) {
  return a > b ? a : b;
}

static void read_counters(struct thread_snapshot *thread, const struct board_thread *record,
                          int64_t until) {
  uint64_t holding = 0;
  uint64_t waiting = 0;
  uint64_t wait_since = record->ledger.wait_since;
  if (record->ledger.hold_watch & 1)
    holding = (uint64_t)(until - time_within(record->took_at, thread->started_at, until));
  if (wait_since != 0)
    waiting = (uint64_t)(until - time_within(wait_since, thread->started_at, until));
  thread->tally.lock = gil_ledger_read(&record->ledger, (uint64_t)until);
  thread->tally.drop_requests_won = record->ledger.drop_requests_won;
  thread->longest_hold_ns = most(holding, record->longest_hold_ns);
  thread->recent_hold_ns = most(holding, record->recent_hold_ns);
  thread->recent_wait_ns = most(waiting, record->recent_wait_ns);
#define READ(name, key, unit) thread->name = record->name;
  THREAD_COUNTERS(READ)
#undef READ
  thread->computing_ns += holding >= COMPUTING_NS ? holding : 0;
  for (size_t i = 0; i < WAIT_BUCKETS; i++)
    thread->wait_lengths[i] = record->wait_lengths[i];
  memcpy(thread->past_waits, record->past_waits, sizeof thread->past_waits);
  memcpy(thread->past_holds, record->past_holds, sizeof thread->past_holds);
  thread_snapshot_tidy(thread);
}

static void read_thread(struct snapshot *snapshot, const struct board_map *map, size_t index,
                        size_t slot, int64_t until) {
  const struct board_thread *record = &map->board->threads[slot];
  struct thread_snapshot *thread = snapshot_add_thread(snapshot);
  if (!thread)
    return;
  uint64_t ended_at = record->ended_at;
  uint32_t ring = record->ring;
  memcpy(thread->name, record->name, sizeof record->name);
  if (!*thread->name)
    memcpy(thread->name, map->board->processes[index].name, sizeof map->board->processes->name);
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
  uint64_t folded = record->folded;
  struct thread_snapshot *thread =
      folded > 0 ? snapshot_sum(snapshot, kind == FOLD_COMPUTING) : NULL;
  if (!thread)
    return;
  thread->folded = folded;
  thread->life_ns = record->folded_life_ns;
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

bool snapshot_is_waiting(const struct board *board, size_t index, size_t slot, int64_t now) {
  const struct board_thread *thread = &board->threads[slot];
  return thread->ledger.wait_since != 0 && thread->state != 0 &&
         (uint64_t)now <= thread->woke_at + board->processes[index].interval_ns + SILENCE_NS;
}

struct present_hold snapshot_present_hold(const struct board *board, size_t index, int64_t now) {
  struct present_hold hold = {-1};
  int64_t took_at = 0;
  for (size_t slot = 0; slot < board_threads_used(board); slot++) {
    const struct board_thread *thread = &board->threads[slot];
    if (board_has_thread(board, index, slot) && (thread->ledger.hold_watch & 1) &&
        thread->state != 0 && thread->took_at > (uint64_t)took_at) {
      hold.slot = (int64_t)slot;
      took_at = time_within(thread->took_at, 0, now);
    }
  }
  for (size_t slot = 0; slot < board_threads_used(board); slot++) {
    const struct board_thread *thread = &board->threads[slot];
    if (!board_has_thread(board, index, slot) || !snapshot_is_waiting(board, index, slot, now))
      continue;
    hold.waiters++;
    hold.caused_ns += (uint64_t)(now - time_within(thread->ledger.wait_since, took_at, now));
    int64_t asked_at = time_within(thread->asked_at, 0, now);
    uint64_t late = asked_at > took_at ? (uint64_t)(now - asked_at) : 0;
    if (late > time_to_answer(board->processes[index].interval_ns))
      hold.late_ns = most(hold.late_ns, late);
  }
  return hold;
}

/* The probe adds these as a hold ends, and one may never. */
static void charge_present_hold(struct snapshot *snapshot, struct present_hold hold) {
  for (size_t i = 0; i < snapshot->count && hold.slot >= 0; i++) {
    if (snapshot->threads[i].slot == hold.slot) {
      snapshot->threads[i].caused_ns += hold.caused_ns;
      snapshot->threads[i].unanswered_ns += hold.late_ns;
    }
  }
}

static void read_stalls(struct snapshot *snapshot, const struct board_process *record) {
  board_read_stalls(record, snapshot->stalls);
  memcpy(snapshot->stalls + STALLS, record->past_stalls, sizeof record->past_stalls);
  for (struct stall *stall = snapshot->stalls; stall < snapshot->stalls + KNOWN_STALLS; stall++) {
    stall->began_at = (uint64_t)time_within(stall->began_at, 0, snapshot->taken_at);
    stall->wait_ns = gil_least(stall->wait_ns, snapshot->life_ns);
    stall->waiter = (uint32_t)stall->waiter;
    stall->holder = (uint32_t)stall->holder;
    stall->code = stall->is_collector = 0;
  }
}

static void turn_clock_back(struct snapshot *snapshot, int64_t lead) {
  snapshot->started_at -= lead;
  snapshot->taken_at -= lead;
  for (size_t i = 0; i < KNOWN_STALLS; i++)
    snapshot->stalls[i].began_at = (uint64_t)max64((int64_t)snapshot->stalls[i].began_at - lead, 0);
  for (struct thread_snapshot *thread = snapshot->threads;
       thread && thread < snapshot->threads + snapshot->count; thread++) {
    thread->started_at -= lead;
    for (size_t i = 0; i < BOARD_PEAKS; i++) {
      thread->past_waits[i].until -= (uint64_t)lead;
      thread->past_holds[i].until -= (uint64_t)lead;
    }
  }
}

struct snapshot snapshot_take(const struct board_map *map, size_t index, int64_t until) {
  const struct board *board = map->board;
  const struct board_process *record = &board->processes[index];
  int64_t now = (int64_t)gil_now() + map->clock_lead;
  struct snapshot snapshot = {
      .pid = board->process_owners[index],
      .visibility = (enum visibility)gil_least(record->visibility, VISIBILITY_COUNT - 1),
      .threading = (enum threading)gil_least(record->threading, THREADING_COUNT - 1),
      .lends = record->lends,
      .policy_changes = record->policies - (record->policies > 0),
      .locks = gil_least(record->locks, MOST_COUNT),
      .interval = (int64_t)gil_least(record->interval_ns, MOST_COUNT),
      .started_at =
          time_within(record->started_at, max64(map->opened_at + map->clock_lead, 0), now),
  };
  memcpy(snapshot.python, record->python, sizeof snapshot.python);
  memcpy(snapshot.command, record->command, sizeof snapshot.command);
  uint64_t end = record->ended_at;
  if (end == 0)
    end = until != 0 ? (uint64_t)(until + map->clock_lead) : last_sign_of_life(board, index);
  until = time_within(end, snapshot.started_at, now);
  snapshot.life_ns = (uint64_t)(until - snapshot.started_at);
  snapshot.taken_at = until;
  read_stalls(&snapshot, record);

  /* A thread that is folded during a reading would be counted twice, or not at all. */
  for (int attempt = 1;; attempt++) {
    uint64_t folds = record->folds;
    for (size_t slot = 0; slot < board_threads_used(board); slot++)
      if (owns_thread(board, index, slot))
        read_thread(&snapshot, map, index, slot, until);
    for (int kind = 0; kind < FOLD_COUNT; kind++)
      read_sum(&snapshot, &record->ended[kind], kind, until);
    if ((folds % 2 == 0 && folds == record->folds) || attempt == READING_ATTEMPTS)
      break;
    snapshot.count = 0;
  }
  charge_present_hold(&snapshot, snapshot_present_hold(board, index, until));
  turn_clock_back(&snapshot, map->clock_lead);
  snapshot_tidy(&snapshot);
  return snapshot;
}

void snapshot_clear_board(const struct board_map *map, size_t index) {
  struct board *board = map->board;
  for (size_t ring = 0; ring < BOARD_RINGS; ring++)
    if (board->ring_owners[ring] == index + 1)
      board->ring_owners[ring] = 0;
  board_clear_process(board, index);
}
