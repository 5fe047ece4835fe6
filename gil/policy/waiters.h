/* The waiters of a lock that has no queue: a condition variable, and waits of one interval on it.
 * For "cpython", "eager" and "priority". Every function but the first two needs the lock's mutex.
 *
 * In CPython every waiter has a timer, so thousands of them wake so often that they fill the run
 * queue and do little else. Here only WAITERS_MAX_TIMERS have one. The rest sleep until a timer is
 * passed on to them, by a waiter that leaves. Below that number nothing differs from CPython. */
#ifndef CONVOY_GIL_WAITERS_H
#define CONVOY_GIL_WAITERS_H

#include "gil/account.h"

#ifdef GIL_INJECT_DELAYS
#define WAITERS_MAX_TIMERS 2 /* so that the stress test's few threads are a crowd */
#else
#define WAITERS_MAX_TIMERS 128
#endif

struct waiters {
  pthread_mutex_t *mutex; /* these two are the lock's */
  const bool *locked;

  pthread_cond_t freed;
  uint64_t broadcasts; /* of `freed`, to tell a change of interval from a release */
  unsigned timers;     /* in use, or passed on and not yet picked up */

  pthread_cond_t timer_passed;
  unsigned untimed; /* sleepers for whom no timer has been passed on */
  unsigned passed;
};

/* The thread state of a policy that uses this. */
struct waiter {
  bool has_timer;
};

void waiters_init(struct waiters *waiters, pthread_mutex_t *mutex, const bool *locked);
void waiters_destroy(struct waiters *waiters);

/* Sleeps until the lock may be free, or for one interval. Returns true if it was the interval. */
bool waiters_wait(struct waiters *waiters, convoy_gil_thread_t *self);

/* The thread waits no longer, if it did at all. */
void waiters_leave(struct waiters *waiters, convoy_gil_thread_t *self);

/* The lock is free: wakes one. */
void waiters_signal(struct waiters *waiters);

/* After a new interval or a shutdown. Those without a timer hear of it as the others leave. */
void waiters_wake_all(struct waiters *waiters);

#endif
