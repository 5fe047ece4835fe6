/* The GVL of Ruby 2.6 to 3.1.
 *
 * Waiters queue, and a release wakes the first of them. But nothing is handed over: the lock is
 * left free, and a thread that comes by before that waiter is awake takes it. So on one CPU an echo
 * thread can serve many requests in a row, where under "fifo" it queues for each.
 *
 * One waiter keeps the time. Whenever it wakes and finds the lock held, after an interval or after
 * losing that race, it interrupts the holder. The interrupt belongs to the thread, and outlasts a
 * release. A thread that yields to one stays out until a waiter has had the lock.
 */
#include "gil/account.h"

struct ruby_thread {
  TAILQ_ENTRY(ruby_thread) link;
  pthread_cond_t *wake; /* while it is in the queue */
  bool interrupted;
};

struct ruby_lock {
  pthread_mutex_t mutex;
  struct ruby_thread *holder;
  TAILQ_HEAD(ruby_queue, ruby_thread) queue;
  bool has_timekeeper;
  uint64_t timer_start;      /* 0 once it has run out; a new timekeeper carries it on */
  uint64_t broadcasts;       /* to tell a change of interval from a release */
  uint64_t takes_from_queue; /* a thread that yields waits for this to change */
  pthread_cond_t taken_from_queue;
};

static void wake(struct ruby_thread *waiter) {
  if (waiter)
    pthread_cond_signal(waiter->wake);
}

/* Returns whether the interval ran out. A new one moves the end of the sleep, and no more. */
static bool sleep_an_interval(convoy_gil_thread_t *self, uint64_t start) {
  convoy_gil_t *gil = self->gil;
  struct ruby_lock *lock = gil_state(gil);
  struct ruby_thread *me = gil_thread_state(self);

  do {
    uint64_t broadcasts = lock->broadcasts;
    bool timed_out = gil_cond_wait_until(me->wake, &lock->mutex, start + gil_interval(gil));
    if (lock->broadcasts == broadcasts || !lock->holder || gil_stopped(gil))
      return timed_out || gil_now() >= start + gil_interval(gil);
  } while (gil_now() < start + gil_interval(gil));
  return true;
}

static void keep_time(convoy_gil_thread_t *self) {
  struct ruby_lock *lock = gil_state(self->gil);

  if (lock->timer_start == 0)
    lock->timer_start = gil_now();
  lock->has_timekeeper = true;
  if (sleep_an_interval(self, lock->timer_start))
    lock->timer_start = 0;
  lock->has_timekeeper = false;
  if (lock->holder && !gil_stopped(self->gil)) {
    lock->holder->interrupted = true;
    gil_request_drop(self);
  }
}

static void wait_in_queue(convoy_gil_thread_t *self) {
  struct ruby_lock *lock = gil_state(self->gil);
  struct ruby_thread *me = gil_thread_state(self);
  pthread_cond_t own;

  gil_wait_begin(self);
  gil_cond_init(&own);
  me->wake = &own;
  TAILQ_INSERT_TAIL(&lock->queue, me, link);
  while (lock->holder && !gil_stopped(self->gil)) {
    if (lock->has_timekeeper)
      gil_cond_wait_until(&own, &lock->mutex, GIL_NEVER);
    else
      keep_time(self);
  }
  TAILQ_REMOVE(&lock->queue, me, link);
  me->wake = NULL;
  pthread_cond_destroy(&own);
  lock->takes_from_queue++;
  pthread_cond_broadcast(&lock->taken_from_queue);
}

static int take(convoy_gil_thread_t *self) {
  struct ruby_lock *lock = gil_state(self->gil);
  struct ruby_thread *me = gil_thread_state(self);

  if (lock->holder)
    wait_in_queue(self);
  else
    lock->timer_start = 0;
  if (gil_stopped(self->gil))
    return -ECANCELED;

  lock->holder = me;
  gil_note_holder(self);
  if (me->interrupted)
    gil_breaker_set(self->gil, GIL_DROP);
  if (!lock->has_timekeeper) /* the last waiter will be there longest */
    wake(TAILQ_LAST(&lock->queue, ruby_queue));
  return 0;
}

static void let_go(convoy_gil_t *gil) {
  struct ruby_lock *lock = gil_state(gil);
  lock->holder = NULL;
  gil_breaker_clear(gil, GIL_DROP);
  wake(TAILQ_FIRST(&lock->queue));
}

static int ruby_acquire(convoy_gil_thread_t *self) {
  struct ruby_lock *lock = gil_state(self->gil);
  pthread_mutex_lock(&lock->mutex);
  int err = take(self);
  pthread_mutex_unlock(&lock->mutex);
  return err;
}

static void ruby_release(convoy_gil_thread_t *self) {
  struct ruby_lock *lock = gil_state(self->gil);
  pthread_mutex_lock(&lock->mutex);
  let_go(self->gil);
  pthread_mutex_unlock(&lock->mutex);
}

static int ruby_yield(convoy_gil_thread_t *self) {
  struct ruby_lock *lock = gil_state(self->gil);
  struct ruby_thread *me = gil_thread_state(self);

  pthread_mutex_lock(&lock->mutex);
  me->interrupted = false;
  let_go(self->gil);
  /* A waiter that leaves at a shutdown counts too, so this wait always ends. */
  uint64_t takes = lock->takes_from_queue;
  while (self->gil->force_switch && !TAILQ_EMPTY(&lock->queue) && lock->takes_from_queue == takes)
    gil_cond_wait_until(&lock->taken_from_queue, &lock->mutex, GIL_NEVER);
  int err = take(self);
  pthread_mutex_unlock(&lock->mutex);
  return err;
}

static void ruby_wake_all(convoy_gil_t *gil) {
  struct ruby_lock *lock = gil_state(gil);
  struct ruby_thread *waiter;
  pthread_mutex_lock(&lock->mutex);
  lock->broadcasts++;
  TAILQ_FOREACH(waiter, &lock->queue, link)
    wake(waiter);
  pthread_mutex_unlock(&lock->mutex);
}

static void ruby_init(convoy_gil_t *gil) {
  struct ruby_lock *lock = gil_state(gil);
  pthread_mutex_init(&lock->mutex, NULL);
  gil_cond_init(&lock->taken_from_queue);
  TAILQ_INIT(&lock->queue);
}

static void ruby_destroy(convoy_gil_t *gil) {
  struct ruby_lock *lock = gil_state(gil);
  pthread_cond_destroy(&lock->taken_from_queue);
  pthread_mutex_destroy(&lock->mutex);
}

const struct gil_policy gil_ruby = {
    .name = "ruby",
    .summary = "Ruby 2.6 to 3.1: a queue, but a newcomer may take a free lock",
    .uses = CONVOY_GIL_USES_INTERVAL | CONVOY_GIL_USES_FORCED_SWITCH,
    .lock_size = sizeof(struct ruby_lock),
    .thread_size = sizeof(struct ruby_thread),
    .init = ruby_init,
    .destroy = ruby_destroy,
    .acquire = ruby_acquire,
    .release = ruby_release,
    .yield = ruby_yield,
    .wake_all = ruby_wake_all,
};
