/* What "lend" knows of a GIL. */
#ifndef PROBE_LEND_STATE_H
#define PROBE_LEND_STATE_H

#include "probe/lend/scheduler.h"
#include "probe/state.h"

#define STREAK_LENGTH 251 /* a prime, so as not to fall in step with a loop */

/* Releases that are over in the time that it would take to note them. */
struct streak {
  unsigned left;      /* before one is timed */
  unsigned keeps;     /* since the last account */
  uint64_t sites;     /* a bit for each slot of the holder's absences */
  const void *keeper; /* by thread_token */
};

/* One for each GIL, under its mutex. Only this folder looks inside. */
struct lend {
  alignas(GIL_CACHE_LINE) struct lock *lock;
  uint64_t active_since, active_until;
  uint64_t consumed_at;      /* see consumer.c */
  unsigned outsiders;        /* who wait as in CPython, though it is active */
  _Atomic unsigned sleepers; /* may be read without the mutex */
  struct streak streak;
  struct scheduler scheduler;
};

#endif
