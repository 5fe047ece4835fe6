/* "cpython" with the two steps of a wait swapped: ask first, then wait.
 *
 * That ends the convoy, and shows what the interval is for. A thread that has just been made to
 * drop asks for the lock straight back, so two computing threads do little but swap it.
 */
#include "gil/policy/cpython.h"

static int eager_acquire(convoy_gil_thread_t *self) {
  convoy_gil_t *gil = self->gil;
  struct cpython_lock *lock = gil_state(gil);

  pthread_mutex_lock(&lock->mutex);
  while (lock->locked && !gil_stopped(gil)) {
    gil_wait_begin(self);
    gil_request_drop(self);
    /* Timed, because a new holder clears the request of those who are still asleep. */
    waiters_wait(&lock->waiters, self);
  }
  int err = cpython_take(self);
  pthread_mutex_unlock(&lock->mutex);
  return err;
}

static int eager_yield(convoy_gil_thread_t *self) {
  cpython_release(self);
  return eager_acquire(self);
}

const struct gil_policy gil_eager = {
    .name = "eager",
    .summary = "as cpython, but a waiter asks for the drop at once",
    .uses = CONVOY_GIL_USES_INTERVAL | CONVOY_GIL_USES_FORCED_SWITCH,
    .lock_size = sizeof(struct cpython_lock),
    .thread_size = sizeof(struct waiter),
    .init = cpython_init,
    .destroy = cpython_destroy,
    .acquire = eager_acquire,
    .release = cpython_release,
    .yield = eager_yield,
    .wake_all = cpython_wake_all,
};
