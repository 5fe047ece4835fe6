/* The GIL of CPython 2.7: a semaphore that the holder frees and takes again every 100 ticks.
 *
 * Nothing is handed over. A post wakes a waiter, but the holder is already running and usually
 * has the semaphore back before the waiter is. Those failed wake-ups are the "GIL battle".
 *
 * The semaphore is a futex of our own, which works as glibc's does. sem_wait goes back to sleep by
 * itself after a failed wake-up, so counting those would take system calls inside the race.
 *
 * A tick is a checkpoint. GIL_DROP stays set, so that every checkpoint comes here to be counted.
 */
#include "gil/account.h"

/* `free` and `sleepers` are sequentially consistent. A poster writes one and reads the other, and a
 * waiter does the reverse, so at least one of them sees the other. */
struct tick_lock {
  _Atomic unsigned free; /* the semaphore's count: 0 or 1, until a shutdown */
  _Atomic unsigned sleepers;
  unsigned ticks; /* the holder's; like CPython's ticker, it runs on across a release */
};

static bool try_to_take(struct tick_lock *lock) {
  unsigned count = lock->free;
  while (count > 0)
    if (atomic_compare_exchange_weak(&lock->free, &count, count - 1))
      return true;
  return false;
}

static void post(struct tick_lock *lock) {
  lock->free++;
  if (lock->sleepers > 0)
    gil_futex_wake_one(&lock->free);
}

static void wait_to_take(convoy_gil_thread_t *self) {
  struct tick_lock *lock = gil_state(self->gil);
  gil_wait_begin(self);
  lock->sleepers++;
  for (bool woken = false; !try_to_take(lock); woken = gil_futex_wait(&lock->free, 0, GIL_NEVER))
    gil_counter_add(&self->ledger.failed_wakeups, woken);
  lock->sleepers--;
}

static int tick_acquire(convoy_gil_thread_t *self) {
  struct tick_lock *lock = gil_state(self->gil);
  if (!try_to_take(lock))
    wait_to_take(self);
  if (gil_stopped(self->gil)) {
    post(lock); /* pass the shutdown on to the next waiter */
    return -ECANCELED;
  }
  gil_note_holder(self);
  return 0;
}

static void tick_release(convoy_gil_thread_t *self) {
  post(gil_state(self->gil));
}

static bool tick_must_yield(convoy_gil_thread_t *self) {
  struct tick_lock *lock = gil_state(self->gil);
  if (++lock->ticks < self->gil->ticks)
    return false;
  lock->ticks = 0;
  return true;
}

static int tick_yield(convoy_gil_thread_t *self) {
  tick_release(self);
  gil_race_window();
  return tick_acquire(self);
}

/* The extra post lets nobody in: whoever gets past the semaphore after it sees the shutdown. */
static void tick_wake_all(convoy_gil_t *gil) {
  if (gil_stopped(gil))
    post(gil_state(gil));
}

static void tick_init(convoy_gil_t *gil) {
  struct tick_lock *lock = gil_state(gil);
  atomic_init(&lock->free, 1);
  gil_breaker_set(gil, GIL_DROP);
}

static void tick_destroy(convoy_gil_t *gil) {
  (void)gil;
}

const struct gil_policy gil_tick = {
    .name = "tick",
    .summary = "CPython 2.7: release and retake every 100 ticks, with no hand-over",
    .uses = CONVOY_GIL_USES_TICKS,
    .lock_size = sizeof(struct tick_lock),
    .init = tick_init,
    .destroy = tick_destroy,
    .acquire = tick_acquire,
    .release = tick_release,
    .must_yield = tick_must_yield,
    .yield = tick_yield,
    .wake_all = tick_wake_all,
};
