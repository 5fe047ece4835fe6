#include "gil/policy/waiters.h"

void waiters_init(struct waiters *waiters, pthread_mutex_t *mutex, const bool *locked) {
  waiters->mutex = mutex;
  waiters->locked = locked;
  gil_cond_init(&waiters->freed);
  gil_cond_init(&waiters->timer_passed);
}

void waiters_destroy(struct waiters *waiters) {
  pthread_cond_destroy(&waiters->timer_passed);
  pthread_cond_destroy(&waiters->freed);
}

/* It sleeps before it looks, so that it does not take a timer that is meant for an earlier one. */
static void wait_for_timer(struct waiters *waiters) {
  waiters->untimed++;
  do
    gil_cond_wait_until(&waiters->timer_passed, waiters->mutex, GIL_NEVER);
  while (waiters->passed == 0);
  waiters->passed--;
}

/* A new interval moves the end of the wait, and leaves its start where it was. */
static bool wait_an_interval(struct waiters *waiters, convoy_gil_t *gil) {
  uint64_t start = gil_now();
  do {
    uint64_t broadcasts = waiters->broadcasts;
    if (gil_cond_wait_until(&waiters->freed, waiters->mutex, start + gil_interval(gil)))
      return true;
    if (waiters->broadcasts == broadcasts || !*waiters->locked || gil_stopped(gil))
      return false;
  } while (gil_now() < start + gil_interval(gil));
  return true;
}

bool waiters_wait(struct waiters *waiters, convoy_gil_thread_t *self) {
  struct waiter *me = gil_thread_state(self);
  gil_wait_begin(self);
  if (!me->has_timer) {
    me->has_timer = true;
    if (waiters->timers == WAITERS_MAX_TIMERS) {
      wait_for_timer(waiters);
      return false; /* the lock may have been freed meanwhile */
    }
    waiters->timers++;
  }
  return wait_an_interval(waiters, self->gil);
}

void waiters_leave(struct waiters *waiters, convoy_gil_thread_t *self) {
  struct waiter *me = gil_thread_state(self);
  if (!me->has_timer)
    return;
  me->has_timer = false;
  gil_assert(waiters->timers > 0 && waiters->timers <= WAITERS_MAX_TIMERS);
  if (waiters->untimed == 0) {
    waiters->timers--;
    return;
  }
  waiters->untimed--;
  waiters->passed++;
  pthread_cond_signal(&waiters->timer_passed);
}

void waiters_signal(struct waiters *waiters) {
  pthread_cond_signal(&waiters->freed);
}

void waiters_wake_all(struct waiters *waiters) {
  waiters->broadcasts++;
  pthread_cond_broadcast(&waiters->freed);
}
