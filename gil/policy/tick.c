/* The GIL of CPython 2.7: a semaphore that the holder frees and takes again every 100 ticks.
 *
 * Nothing is handed over. A post wakes a waiter, but the holder is already running and usually
 * has the semaphore back before the waiter is. Those failed wake-ups are the "GIL battle".
 *
 * A tick is a checkpoint. GIL_DROP stays set, so that every checkpoint comes here to be counted.
 */
#include "gil/account.h"

#include <semaphore.h>
#include <sys/resource.h>

struct tick_lock {
  sem_t free;
  unsigned ticks; /* the holder's; like CPython's ticker, it runs on across a release */
};

static long times_slept(void) {
  struct rusage usage;
  getrusage(RUSAGE_THREAD, &usage);
  return usage.ru_nvcsw;
}

/* sem_wait goes back to sleep by itself after a failed wake-up, so only the kernel has the count:
 * every sleep but the last ended in one. */
static void wait_and_count(convoy_gil_thread_t *self, sem_t *sem) {
  gil_wait_begin(self);
  long before = times_slept();
  while (sem_wait(sem) != 0)
    continue; /* EINTR */
  long sleeps = times_slept() - before;
  if (sleeps > 1)
    gil_counter_add(&self->failed_wakeups, (uint64_t)sleeps - 1);
}

static int tick_acquire(convoy_gil_thread_t *self) {
  struct tick_lock *lock = gil_state(self->gil);
  if (sem_trywait(&lock->free) != 0)
    wait_and_count(self, &lock->free);
  if (gil_stopped(self->gil)) {
    sem_post(&lock->free); /* pass the shutdown on to the next waiter */
    return -ECANCELED;
  }
  gil_note_holder(self);
  return 0;
}

static void tick_release(convoy_gil_thread_t *self) {
  struct tick_lock *lock = gil_state(self->gil);
  sem_post(&lock->free);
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
  struct tick_lock *lock = gil_state(gil);
  if (gil_stopped(gil))
    sem_post(&lock->free);
}

static void tick_init(convoy_gil_t *gil) {
  struct tick_lock *lock = gil_state(gil);
  sem_init(&lock->free, 0, 1);
  gil_breaker_set(gil, GIL_DROP);
}

static void tick_destroy(convoy_gil_t *gil) {
  struct tick_lock *lock = gil_state(gil);
  sem_destroy(&lock->free);
}

const struct gil_policy gil_tick = {
    .name = "tick",
    .summary = "CPython 2.7: release and retake every 100 ticks, with no hand-over",
    .lock_size = sizeof(struct tick_lock),
    .init = tick_init,
    .destroy = tick_destroy,
    .acquire = tick_acquire,
    .release = tick_release,
    .must_yield = tick_must_yield,
    .yield = tick_yield,
    .wake_all = tick_wake_all,
};
