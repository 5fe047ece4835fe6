#include "probe/lend/waiter.h"

#include "probe/host/host.h"
#include "probe/lend/keep.h"

enum { AWAKE, ASLEEP, CALLED };

/* Relaxed, here and below: the waiter goes on to take the mutex. */
_Atomic unsigned *waiter_mark_called(struct lend_place *place) {
  struct waiter *waiter = (struct waiter *)place;
  waiter->wakes_at = 0;
  bool sleeps = atomic_exchange_explicit(&waiter->state, CALLED, memory_order_relaxed) == ASLEEP;
  return sleeps ? &waiter->state : NULL;
}

static void wake(_Atomic unsigned *futex) {
  if (futex)
    gil_futex_wake(futex);
}

void waiter_call(struct lend_place *place) {
  if (place)
    wake(waiter_mark_called(place));
}

static bool is_called(const struct waiter *waiter) {
  return atomic_load_explicit(&waiter->state, memory_order_relaxed) == CALLED;
}

static void pass_time(struct waiter *waiter, const struct manner *manner, uint64_t until) {
  uint64_t spin_until = gil_least(manner->spin_until, until);
  while (spin_until != 0 && !is_called(waiter) && gil_now() < spin_until)
    gil_cpu_relax();
  if (spin_until != 0 && (spin_until == until || is_called(waiter)))
    return;
  unsigned awake = AWAKE;
  if (atomic_compare_exchange_strong_explicit(&waiter->state, &awake, ASLEEP, memory_order_relaxed,
                                              memory_order_relaxed) ||
      awake == ASLEEP)
    gil_futex_wait(&waiter->state, ASLEEP, until);
}

/* Returns whether it ended at a keep that is stale. */
static bool await_call(const struct lock *lock, struct waiter *waiter, const struct manner *manner,
                       uint64_t began, uint32_t *seen) {
  for (uint64_t now = began;;) {
    uint64_t step = now < manner->spin_until ? LEND_WAKE_COST_NS : manner->look_every;
    uint64_t until = manner->look_every ? now + step : GIL_NEVER;
    pass_time(waiter, manner, gil_least(until, manner->sleep_until));
    if (is_called(waiter))
      return false;
    if (keep_is_stale(lock, seen, manner->holder_cpu != host_cpu()))
      return true;
    now = gil_now();
    if (manner->look_every == 0 || now >= manner->sleep_until)
      return false;
  }
}

bool waiter_sleep(struct lock *lock, struct waiter *waiter, struct manner manner,
                  _Atomic unsigned *to_wake) {
  uint64_t began = lock->line.now;
  uint32_t seen = keep_count(lock);
  bool watches = manner.look_every != 0;
  waiter->wakes_at = manner.sleep_until;
  atomic_store_explicit(&waiter->state, AWAKE, memory_order_relaxed);
  lock->sleepers++;
  lock->watchers += watches;
  pthread_mutex_unlock(lock->parts.mutex);

  wake(to_wake);
  bool is_stale = await_call(lock, waiter, &manner, began, &seen);

  if (manner.spin_until != 0 || watches)
    mutex_lock_soon(lock->parts.mutex);
  else
    pthread_mutex_lock(lock->parts.mutex);
  gil_assert(lock->sleepers > 0 && lock->watchers >= watches);
  lock->watchers -= watches;
  lock->sleepers--;
  return is_stale && keep_count(lock) == seen;
}
