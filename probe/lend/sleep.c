/* Each waiter has a futex of its own. All its accesses are relaxed: data passes through the GIL's
 * mutex, which the waiter goes on to take. */
#include "probe/lend/sleep.h"

#include <errno.h>

#define LOCK_TRIES 64

enum { AWAKE, ASLEEP, CALLED };

/* Returns whether it has to be woken too. */
static bool mark_called(struct waiter *waiter) {
  return waiter && atomic_exchange_explicit(&waiter->word, CALLED, memory_order_relaxed) == ASLEEP;
}

void sleep_call(struct waiter *waiter) {
  if (mark_called(waiter))
    gil_futex_wake(&waiter->word);
}

static bool is_called(const struct waiter *waiter) {
  return atomic_load_explicit(&waiter->word, memory_order_relaxed) == CALLED;
}

static struct spin spin_until(const struct waiter *waiter, uint64_t until) {
  struct spin spin = {0};
  for (uint64_t now = gil_now(); now < until && !is_called(waiter);) {
    gil_cpu_relax();
    uint64_t gap = gil_now() - now;
    now += gap;
    spin.length += gap;
    spin.longest_gap = gap > spin.longest_gap ? gap : spin.longest_gap;
  }
  return spin;
}

struct spin sleep_by_plan(pthread_mutex_t *mutex, struct waiter *waiter, struct wait_plan plan,
                          struct waiter *other) {
  int saved_errno = errno;
  atomic_store_explicit(&waiter->word, AWAKE, memory_order_relaxed);
  bool other_sleeps = mark_called(other);
  pthread_mutex_unlock(mutex);
  if (other_sleeps) /* only now, or on one CPU it would run straight into the mutex */
    gil_futex_wake(&other->word);

  struct spin spin = plan.spin_until != 0 ? spin_until(waiter, plan.spin_until) : (struct spin){0};
  unsigned awake = AWAKE;
  if (plan.spin_until < plan.sleep_until &&
      atomic_compare_exchange_strong_explicit(&waiter->word, &awake, ASLEEP, memory_order_relaxed,
                                              memory_order_relaxed))
    gil_futex_wait(&waiter->word, ASLEEP, plan.sleep_until);
  if (plan.spin_until == 0 && is_called(waiter)) /* it may have preempted the mutex's owner */
    pthread_mutex_lock(mutex);
  else
    mutex_lock_soon(mutex);
  errno = saved_errno;
  return spin;
}

void mutex_lock_soon(pthread_mutex_t *mutex) {
  for (int tries = 0; tries < LOCK_TRIES; tries++) {
    if (pthread_mutex_trylock(mutex) == 0)
      return;
    gil_cpu_relax();
  }
  pthread_mutex_lock(mutex);
}
