/* The GIL of CPython 3.2 and later.
 *
 * The lock is a flag under a mutex. A thread that finds it taken waits one switch interval. If
 * the lock has not changed hands in that time, the thread asks the holder to drop it, and the
 * holder does at its next checkpoint. Having dropped it, the holder waits until somebody else has
 * it ("forced switching"); otherwise it would take it back before the waiter was awake.
 *
 * The convoy effect is in acquire: the wait comes before the request. A thread that needs the
 * lock for a microsecond between two system calls waits a whole interval each time, and an echo
 * has two such times.
 */
#include "gil/policy/cpython.h"

static int cpython_acquire(convoy_gil_thread_t *self) {
  convoy_gil_t *gil = self->gil;
  struct cpython_lock *lock = gil_state(gil);

  pthread_mutex_lock(&lock->mutex);
  while (lock->locked && !gil_stopped(gil)) {
    uint64_t switch_number = lock->switch_number;
    bool timed_out = waiters_wait(&lock->waiters, self); /* one interval at most */
    if (timed_out && lock->locked && lock->switch_number == switch_number)
      gil_request_drop(self);
  }
  int err = cpython_take(self);
  pthread_mutex_unlock(&lock->mutex);
  return err;
}

int cpython_take(convoy_gil_thread_t *self) {
  struct cpython_lock *lock = gil_state(self->gil);

  waiters_leave(&lock->waiters, self);
  /* A request ends here, granted or withdrawn: nobody must wait for a thread that has left. */
  gil_breaker_clear(self->gil, GIL_DROP);
  if (gil_stopped(self->gil))
    return -ECANCELED;

  pthread_mutex_lock(&lock->switch_mutex);
  lock->locked = true;
  if (gil_note_holder(self))
    lock->switch_number++;
  pthread_cond_signal(&lock->switched);
  pthread_mutex_unlock(&lock->switch_mutex);
  return 0;
}

void cpython_release(convoy_gil_thread_t *self) {
  convoy_gil_t *gil = self->gil;
  struct cpython_lock *lock = gil_state(gil);

  pthread_mutex_lock(&lock->mutex);
  lock->locked = false;
  bool requested = gil_breaker_has(gil, GIL_DROP);
  waiters_signal(&lock->waiters);
  pthread_mutex_unlock(&lock->mutex);

  if (requested && gil->force_switch) {
    pthread_mutex_lock(&lock->switch_mutex);
    while (gil->last_holder == self->head.id && !gil_stopped(gil))
      gil_cond_wait_until(&lock->switched, &lock->switch_mutex, GIL_NEVER);
    pthread_mutex_unlock(&lock->switch_mutex);
  }
}

static int cpython_yield(convoy_gil_thread_t *self) {
  cpython_release(self);
  return cpython_acquire(self);
}

void cpython_wake_all(convoy_gil_t *gil) {
  struct cpython_lock *lock = gil_state(gil);
  pthread_mutex_lock(&lock->mutex);
  waiters_wake_all(&lock->waiters);
  pthread_mutex_lock(&lock->switch_mutex);
  pthread_cond_broadcast(&lock->switched);
  pthread_mutex_unlock(&lock->switch_mutex);
  pthread_mutex_unlock(&lock->mutex);
}

void cpython_init(convoy_gil_t *gil) {
  struct cpython_lock *lock = gil_state(gil);
  pthread_mutex_init(&lock->mutex, NULL);
  pthread_mutex_init(&lock->switch_mutex, NULL);
  waiters_init(&lock->waiters, &lock->mutex, &lock->locked);
  gil_cond_init(&lock->switched);
}

void cpython_destroy(convoy_gil_t *gil) {
  struct cpython_lock *lock = gil_state(gil);
  pthread_cond_destroy(&lock->switched);
  waiters_destroy(&lock->waiters);
  pthread_mutex_destroy(&lock->switch_mutex);
  pthread_mutex_destroy(&lock->mutex);
}

const struct gil_policy gil_cpython = {
    .name = "cpython",
    .summary = "CPython 3.2 and later: wait an interval, then ask the holder to drop",
    .uses = CONVOY_GIL_USES_INTERVAL | CONVOY_GIL_USES_FORCED_SWITCH,
    .lock_size = sizeof(struct cpython_lock),
    .thread_size = sizeof(struct waiter),
    .init = cpython_init,
    .destroy = cpython_destroy,
    .acquire = cpython_acquire,
    .release = cpython_release,
    .yield = cpython_yield,
    .wake_all = cpython_wake_all,
};
