#include "diagnosis/snapshot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *const sum_names[] = {"ended, brief", "ended, computing"};

static uint64_t bounded(uint64_t value) {
  return gil_least(value, MOST_COUNT);
}

void thread_snapshot_tidy(struct thread_snapshot *thread) {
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
    thread_snapshot_tidy(&snapshot->threads[i]);
}

struct thread_snapshot *snapshot_add_thread(struct snapshot *snapshot) {
  if (snapshot->count == snapshot->room) {
    size_t room = snapshot->room > 0 ? 2 * snapshot->room : 2;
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
