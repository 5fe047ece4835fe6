/* David Beazley's proposal of 2010: two priorities, told apart by how a thread lets go.
 *
 * A thread starts as I/O-bound. Being made to drop marks it CPU-bound; a voluntary release clears
 * the mark. An I/O-bound waiter asks a CPU-bound holder to drop at once, and gets a free lock
 * first. In every other pairing the waiter waits an interval, as under "cpython".
 *
 * Each hand-over puts one thread to sleep and wakes another, which the computing thread pays for.
 * And the mark is easy to shed: release for an instant, once an interval.
 */
#include "gil/policy/waiters.h"

enum rank { IO_BOUND, CPU_BOUND, RANKS };

struct priority_lock {
  pthread_mutex_t mutex;
  struct waiters waiters[RANKS];
  unsigned wanting[RANKS];
  bool locked;
  enum rank holder_rank;
  uint64_t switch_number;
};

static void let_go(struct priority_lock *lock) {
  lock->locked = false;
  waiters_signal(&lock->waiters[lock->wanting[IO_BOUND] > 0 ? IO_BOUND : CPU_BOUND]);
}

static bool may_take(const convoy_gil_thread_t *self, const struct priority_lock *lock,
                     enum rank rank) {
  if (lock->locked)
    return false;
  if (rank == IO_BOUND)
    return true;
  /* Forced switching: having just dropped, leave the lock to a waiter. */
  bool owes_a_switch = self->gil->force_switch && self->gil->last_holder == self->head.id &&
                       lock->wanting[CPU_BOUND] > 1;
  return lock->wanting[IO_BOUND] == 0 && !owes_a_switch;
}

/* With the mutex held. */
static int take(convoy_gil_thread_t *self, enum rank rank) {
  convoy_gil_t *gil = self->gil;
  struct priority_lock *lock = gil_state(gil);

  lock->wanting[rank]++;
  while (!may_take(self, lock, rank) && !gil_stopped(gil)) {
    gil_wait_begin(self);
    if (lock->locked && rank == IO_BOUND && lock->holder_rank == CPU_BOUND)
      gil_request_drop(self);
    uint64_t switch_number = lock->switch_number;
    bool timed_out = waiters_wait(&lock->waiters[rank], self);
    if (timed_out && lock->locked && lock->switch_number == switch_number)
      gil_request_drop(self);
  }
  waiters_leave(&lock->waiters[rank], self);
  lock->wanting[rank]--;
  gil_breaker_clear(gil, GIL_DROP);
  if (gil_stopped(gil))
    return -ECANCELED;

  lock->locked = true;
  lock->holder_rank = rank;
  if (gil_note_holder(self))
    lock->switch_number++;
  return 0;
}

/* A thread that calls acquire released of its own will, so the mark needs no storage. */
static int priority_acquire(convoy_gil_thread_t *self) {
  struct priority_lock *lock = gil_state(self->gil);
  pthread_mutex_lock(&lock->mutex);
  int err = take(self, IO_BOUND);
  pthread_mutex_unlock(&lock->mutex);
  return err;
}

static void priority_release(convoy_gil_thread_t *self) {
  struct priority_lock *lock = gil_state(self->gil);
  pthread_mutex_lock(&lock->mutex);
  let_go(lock);
  pthread_mutex_unlock(&lock->mutex);
}

static int priority_yield(convoy_gil_thread_t *self) {
  struct priority_lock *lock = gil_state(self->gil);
  pthread_mutex_lock(&lock->mutex);
  let_go(lock);
  int err = take(self, CPU_BOUND);
  pthread_mutex_unlock(&lock->mutex);
  return err;
}

static void priority_wake_all(convoy_gil_t *gil) {
  struct priority_lock *lock = gil_state(gil);
  pthread_mutex_lock(&lock->mutex);
  for (int rank = 0; rank < RANKS; rank++)
    waiters_wake_all(&lock->waiters[rank]);
  pthread_mutex_unlock(&lock->mutex);
}

static void priority_init(convoy_gil_t *gil) {
  struct priority_lock *lock = gil_state(gil);
  pthread_mutex_init(&lock->mutex, NULL);
  for (int rank = 0; rank < RANKS; rank++)
    waiters_init(&lock->waiters[rank], &lock->mutex, &lock->locked);
}

static void priority_destroy(convoy_gil_t *gil) {
  struct priority_lock *lock = gil_state(gil);
  for (int rank = 0; rank < RANKS; rank++)
    waiters_destroy(&lock->waiters[rank]);
  pthread_mutex_destroy(&lock->mutex);
}

const struct gil_policy gil_priority = {
    .name = "priority",
    .summary = "Beazley, 2010: threads that release of their own will preempt those that do not",
    .uses = CONVOY_GIL_USES_INTERVAL | CONVOY_GIL_USES_FORCED_SWITCH,
    .lock_size = sizeof(struct priority_lock),
    .thread_size = sizeof(struct waiter),
    .init = priority_init,
    .destroy = priority_destroy,
    .acquire = priority_acquire,
    .release = priority_release,
    .yield = priority_yield,
    .wake_all = priority_wake_all,
};
