#include "diagnosis/snapshot.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#define READING_ATTEMPTS 4

static const char *const sum_names[] = {"ended, brief", "ended, computing"};

static int64_t time_within(uint64_t time, int64_t first, int64_t last) {
  return max64(first, (int64_t)gil_least(time, (uint64_t)last));
}

static uint64_t bounded(uint64_t value) {
  return gil_least(value, MOST_COUNT);
}

static void tidy_thread(struct thread_snapshot *thread) {
  convoy_gil_counters_t *lock = &thread->tally.lock;
  uint64_t *counts[] = {&lock->acquisitions,
                        &lock->switches,
                        &lock->waits,
                        &lock->forced_drops,
                        &lock->drop_requests,
                        &lock->failed_wakeups,
                        &thread->tally.drop_requests_won,
                        &thread->folded};
  for (size_t i = 0; i < COUNT_OF(counts); i++)
    *counts[i] = bounded(*counts[i]);
  thread->name[sizeof thread->name - 1] = '\0';
  text_make_printable(thread->name);
  thread->life_ns = gil_least(thread->life_ns, UINT64_C(1) << 61);
  lock->wait_ns = gil_least(lock->wait_ns, thread->life_ns);
  lock->hold_ns = gil_least(lock->hold_ns, thread->life_ns - lock->wait_ns);
  lock->longest_wait_ns = gil_least(lock->longest_wait_ns, lock->wait_ns);
  thread->longest_hold_ns = gil_least(thread->longest_hold_ns, lock->hold_ns);
  thread->unanswered_ns = gil_least(thread->unanswered_ns, lock->hold_ns);
  thread->computing_ns = gil_least(thread->computing_ns, lock->hold_ns);
  thread->overdue_ns = gil_least(thread->overdue_ns, lock->wait_ns);
  thread->unheard_ns = gil_least(thread->unheard_ns, thread->overdue_ns);
  thread->convoy_ns = gil_least(thread->convoy_ns, lock->wait_ns - thread->overdue_ns);
  thread->overslept_ns =
      gil_least(thread->overslept_ns, lock->wait_ns - thread->overdue_ns - thread->convoy_ns);
  thread->repeat_ns = gil_least(thread->repeat_ns, thread->convoy_ns);
  thread->late_ns = gil_least(thread->late_ns, thread->convoy_ns);
  thread->convoy_waits = gil_least(thread->convoy_waits, lock->waits);
  thread->hand_overs = gil_least(thread->hand_overs, lock->waits);
  thread->hand_over_ns = gil_least(thread->hand_over_ns, lock->wait_ns);
  thread->caused_ns = gil_least(thread->caused_ns, UINT64_C(1) << 56);
}

/* A wait may be there twice, as it stood earlier and later. */
static void tidy_stalls(struct stall *stalls) {
  struct stall all[KNOWN_STALLS];
  memcpy(all, stalls, sizeof all);
  memset(stalls, 0, sizeof all);
  for (struct stall *stall = all; stall < all + KNOWN_STALLS; stall++) {
    stall->wait_ns = gil_least(stall->wait_ns, UINT64_C(1) << 56);
    stall->overdue_ns = gil_least(stall->overdue_ns, stall->wait_ns);
    stall->convoy_ns = gil_least(stall->convoy_ns, stall->wait_ns - stall->overdue_ns);
    stall->starved_ns = gil_least(stall->starved_ns, stall->wait_ns);
    if (stall->wait_ns > 0)
      stalls_add(stalls, KNOWN_STALLS, stall);
  }
  for (size_t i = 1; i < KNOWN_STALLS; i++) { /* qsort may allocate */
    const struct stall stall = stalls[i];
    size_t place = i;
    for (; place > 0 && stalls[place - 1].wait_ns < stall.wait_ns; place--)
      stalls[place] = stalls[place - 1];
    stalls[place] = stall;
  }
}

void snapshot_tidy(struct snapshot *snapshot) {
  tidy_stalls(snapshot->stalls);
  snapshot->python[sizeof snapshot->python - 1] = '\0';
  snapshot->command[sizeof snapshot->command - 1] = '\0';
  text_make_printable(snapshot->python);
  text_make_printable(snapshot->command);
  snapshot->visibility = (enum visibility)gil_least(snapshot->visibility, VISIBILITY_COUNT - 1);
  snapshot->threading = (enum threading)gil_least(snapshot->threading, THREADING_COUNT - 1);
  for (size_t i = 0; i < snapshot->count; i++)
    tidy_thread(&snapshot->threads[i]);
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
  tidy_thread(thread);
}

struct thread_snapshot *snapshot_add_thread(struct snapshot *snapshot) {
  if (snapshot->count == snapshot->room) {
    size_t room = most(2 * snapshot->room, 2);
    struct thread_snapshot *threads = reallocarray(snapshot->threads, room, sizeof *threads);
    snapshot->is_short |= !threads;
    if (!threads)
      return NULL;
    snapshot->threads = threads;
    snapshot->room = room;
  }
  struct thread_snapshot *thread = &snapshot->threads[snapshot->count++];
  *thread = (struct thread_snapshot){.slot = -1, .started_at = snapshot->started_at};
  return thread;
}

struct thread_snapshot *snapshot_sum(struct snapshot *snapshot, bool computes) {
  for (size_t i = snapshot->count; i-- > 0;)
    if (snapshot->threads[i].slot < 0 && snapshot->threads[i].computes == computes)
      return &snapshot->threads[i];
  struct thread_snapshot *sum = snapshot_add_thread(snapshot);
  if (!sum)
    return NULL;
  sum->computes = computes;
  sum->ended = true;
  snprintf(sum->name, sizeof sum->name, "%s", sum_names[computes]);
  return sum;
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
      .locks = bounded(record->locks),
      .interval = (int64_t)bounded(record->interval_ns),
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

void thread_snapshot_add(struct thread_snapshot *sum, const struct thread_snapshot *part) {
  sum->folded += part->folded > 0 ? part->folded : 1;
  sum->life_ns += part->life_ns;
  tally_add(&sum->tally, &part->tally);
  if (part->longest_hold_ns > sum->longest_hold_ns)
    sum->longest_hold_ns = part->longest_hold_ns;
#define ADD(name, key, unit) sum->name += part->name;
  THREAD_COUNTERS(ADD)
#undef ADD
  for (size_t i = 0; i < WAIT_BUCKETS; i++)
    sum->wait_lengths[i] += part->wait_lengths[i];
}

void snapshot_fold_thread(struct snapshot *into, const struct thread_snapshot *part) {
  struct thread_snapshot *sum = snapshot_sum(into, part->computes);
  if (sum)
    thread_snapshot_add(sum, part);
}

struct thread_snapshot snapshot_total(const struct snapshot *snapshot) {
  struct thread_snapshot total = {0};
  for (size_t i = 0; i < snapshot->count; i++)
    thread_snapshot_add(&total, &snapshot->threads[i]);
  return total;
}

void snapshot_fold(struct snapshot *sum, const struct snapshot *part) {
  if (sum->folded++ == 0 || part->visibility == VISIBILITY_WATCHED) {
    sum->visibility = part->visibility;
    sum->threading = part->threading;
    memcpy(sum->python, part->python, sizeof sum->python);
  }
  sum->interval = max64(sum->interval, part->interval);
  sum->lends |= part->lends;
  sum->policy_changes += part->policy_changes;
  sum->is_sampled |= part->is_sampled;
  sum->locks += part->locks;
  sum->life_ns += part->life_ns;
  sum->starved_ns += part->starved_ns;
  memcpy(sum->stalls + STALLS, part->stalls, STALLS * sizeof *part->stalls);
  tidy_stalls(sum->stalls);
  for (size_t i = 0; i < part->count; i++)
    snapshot_fold_thread(sum, &part->threads[i]);
}

struct snapshot snapshot_copy(const struct snapshot *snapshot) {
  struct snapshot copy = *snapshot;
  copy.threads = NULL;
  copy.count = copy.room = 0;
  for (size_t i = 0; i < snapshot->count; i++)
    if (snapshot_add_thread(&copy))
      copy.threads[copy.count - 1] = snapshot->threads[i];
  return copy;
}

void snapshot_free(struct snapshot *snapshot) {
  for (size_t i = 0; i < snapshot->count; i++)
    free(snapshot->threads[i].events);
  free(snapshot->threads);
  *snapshot = (struct snapshot){0};
}

uint64_t wait_percentile(const struct thread_snapshot *thread, double share) {
  double count = 0;
  for (size_t i = 0; i < WAIT_BUCKETS; i++)
    count += thread->wait_lengths[i];
  double rank = ceil(share * count);
  uint64_t longest = thread->tally.lock.longest_wait_ns;
  bool is_last = rank == count;
  for (size_t i = 0; i < WAIT_BUCKETS && rank > 0; i++)
    if ((rank -= thread->wait_lengths[i]) <= 0)
      return is_last && bucket_of_wait(longest) == i
                 ? longest
                 : gil_least((start_of_bucket(i) + start_of_bucket(i + 1)) / 2, longest);
  return 0;
}
