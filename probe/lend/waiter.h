/* One sleep in the line of "lend". */
#ifndef PROBE_LEND_WAITER_H
#define PROBE_LEND_WAITER_H

#include "probe/state.h"

#define LONGEST_SLEEP_NS 5000000

struct waiter {
  struct lend_place place; /* first, so that it leads to the waiter */
  uint64_t wakes_at;
  _Atomic unsigned state; /* a futex */
};

/* How a waiter passes the time until it is called. */
struct manner {
  uint64_t spin_until, sleep_until;
  uint64_t look_every; /* at whether a keeper has stayed away; 0 unless it watches */
  int holder_cpu;
};

/* With the GIL's mutex, for a place in the line. The first returns the futex that is yet to be
 * woken, if any. The second takes NULL for nobody. */
_Atomic unsigned *waiter_mark_called(struct lend_place *place);
void waiter_call(struct lend_place *place);

/* Drops the mutex, wakes `to_wake` unless it is NULL, sleeps, and takes the mutex again. Returns
 * whether the lock is kept by a thread that has stayed away. */
bool waiter_sleep(struct lock *lock, struct waiter *waiter, struct manner manner,
                  _Atomic unsigned *to_wake);

#endif
