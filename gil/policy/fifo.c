/* A strict queue: first come, first served, with direct hand-over. A holder yields once it has
 * kept somebody waiting for an interval.
 *
 * Perfectly fair, and the convoy at its plainest: a thread back from I/O waits one interval for
 * each computing thread ahead of it.
 */
#include "gil/policy/handover.h"

struct fifo_lock {
  struct handover_lock base;
  uint64_t contended_since; /* when the holder began to keep somebody waiting */
};

static uint64_t turn_end(convoy_gil_t *gil) {
  struct fifo_lock *lock = gil_state(gil);
  return lock->contended_since + gil_interval(gil);
}

static int take(convoy_gil_thread_t *self) {
  struct fifo_lock *lock = gil_state(self->gil);
  if (lock->base.holder && TAILQ_EMPTY(&lock->base.queue))
    lock->contended_since = gil_wait_begin(self);
  return handover_take(self, turn_end);
}

static void give_to_first(convoy_gil_t *gil) {
  struct fifo_lock *lock = gil_state(gil);
  handover_give(gil, TAILQ_FIRST(&lock->base.queue));
  if (!TAILQ_EMPTY(&lock->base.queue)) {
    lock->contended_since = gil_now();
    handover_retime(gil);
  }
}

static int fifo_acquire(convoy_gil_thread_t *self) {
  struct fifo_lock *lock = gil_state(self->gil);
  pthread_mutex_lock(&lock->base.mutex);
  int err = take(self);
  pthread_mutex_unlock(&lock->base.mutex);
  return err;
}

static void fifo_release(convoy_gil_thread_t *self) {
  struct fifo_lock *lock = gil_state(self->gil);
  pthread_mutex_lock(&lock->base.mutex);
  give_to_first(self->gil);
  pthread_mutex_unlock(&lock->base.mutex);
}

static int fifo_yield(convoy_gil_thread_t *self) {
  struct fifo_lock *lock = gil_state(self->gil);
  pthread_mutex_lock(&lock->base.mutex);
  give_to_first(self->gil);
  int err = take(self);
  pthread_mutex_unlock(&lock->base.mutex);
  return err;
}

const struct gil_policy gil_fifo = {
    .name = "fifo",
    .summary = "a strict queue with direct hand-over, one interval a turn",
    .uses = CONVOY_GIL_USES_INTERVAL,
    .lock_size = sizeof(struct fifo_lock),
    .thread_size = sizeof(struct handover_thread),
    .init = handover_init,
    .destroy = handover_destroy,
    .acquire = fifo_acquire,
    .release = fifo_release,
    .yield = fifo_yield,
    .wake_all = handover_wake_all,
};
