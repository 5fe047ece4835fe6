/* What "lend" knows of the calling thread. */
#ifndef PROBE_LEND_OWN_H
#define PROBE_LEND_OWN_H

#include "probe/lend/consumer.h"
#include "probe/lend/scheduler.h"
#include "probe/state.h"

/* In a streak, a thread stays HOLDING through its releases. */
enum own_state { AWAY, WAITING, HOLDING, KEEPING, STEPPING_ASIDE };

struct own {
  uint64_t active_since; /* the lend's, or else the rest is out of date */
  enum own_state state;
  bool was_asked;         /* at its last release */
  bool was_short;         /* that release, as it expected */
  bool is_switch_missing; /* it had no forced switch when asked, as in a subinterpreter */
  enum yield yield;       /* since its last release */
  uint64_t released_at;
  uint64_t streak_sites;
  struct waiter waiter;
  struct consumer consumer;
  struct lend_absences absences;
};

extern THREAD_LOCAL struct own this_own;

#endif
