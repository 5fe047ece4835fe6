#include "gil/policy/handover.h"

static void wait_to_be_named(convoy_gil_thread_t *self, uint64_t (*turn_end)(convoy_gil_t *gil)) {
  convoy_gil_t *gil = self->gil;
  struct handover_lock *lock = gil_state(gil);
  struct handover_thread *me = gil_thread_state(self);

  while (lock->holder != me && !gil_stopped(gil)) {
    uint64_t deadline = TAILQ_FIRST(&lock->queue) == me ? turn_end(gil) : GIL_NEVER;
    if (deadline <= gil_now()) {
      gil_request_drop(self);
      deadline = GIL_NEVER;
    }
    gil_cond_wait_until(me->wake, &lock->mutex, deadline);
  }
}

int handover_take(convoy_gil_thread_t *self, uint64_t (*turn_end)(convoy_gil_t *gil)) {
  struct handover_lock *lock = gil_state(self->gil);
  struct handover_thread *me = gil_thread_state(self);

  if (!lock->holder) {
    gil_assert(TAILQ_EMPTY(&lock->queue) || gil_stopped(self->gil));
    lock->holder = me;
  } else {
    pthread_cond_t wake;
    gil_cond_init(&wake);
    gil_wait_begin(self);
    me->wake = &wake;
    TAILQ_INSERT_TAIL(&lock->queue, me, link);
    wait_to_be_named(self, turn_end);
    me->wake = NULL;
    pthread_cond_destroy(&wake);
    if (lock->holder != me) {
      TAILQ_REMOVE(&lock->queue, me, link);
      return -ECANCELED;
    }
    gil_counter_add(&self->ledger.drop_requests_won, me->asker == self->head.id);
  }
  gil_note_switch(self);
  return 0;
}

void handover_give(convoy_gil_t *gil, struct handover_thread *next) {
  struct handover_lock *lock = gil_state(gil);
  gil_breaker_clear(gil, GIL_DROP);
  lock->holder = next;
  if (next) {
    TAILQ_REMOVE(&lock->queue, next, link);
    next->asker = gil->asker;
    pthread_cond_signal(next->wake);
  }
  gil->asker = 0;
}

void handover_retime(convoy_gil_t *gil) {
  struct handover_lock *lock = gil_state(gil);
  if (!TAILQ_EMPTY(&lock->queue))
    pthread_cond_signal(TAILQ_FIRST(&lock->queue)->wake);
}

void handover_wake_all(convoy_gil_t *gil) {
  struct handover_lock *lock = gil_state(gil);
  struct handover_thread *waiter;
  pthread_mutex_lock(&lock->mutex);
  TAILQ_FOREACH(waiter, &lock->queue, link)
    pthread_cond_signal(waiter->wake);
  pthread_mutex_unlock(&lock->mutex);
}

void handover_init(convoy_gil_t *gil) {
  struct handover_lock *lock = gil_state(gil);
  pthread_mutex_init(&lock->mutex, NULL);
  TAILQ_INIT(&lock->queue);
}

void handover_destroy(convoy_gil_t *gil) {
  struct handover_lock *lock = gil_state(gil);
  pthread_mutex_destroy(&lock->mutex);
}
