/* What "lend" decides in an interpreter: who may take the lock, whether to keep it, whom to wake,
 * and how a waiter passes its time. Nothing here waits, wakes, locks or reads a clock.
 *
 * All comes with the GIL's mutex, and goes by the time of the last account. */
#ifndef PROBE_LEND_SCHEDULER_H
#define PROBE_LEND_SCHEDULER_H

#include "gil/policy/lend_absence.h"

/* A call that does not wait, made so that other threads can run. A poll may have found work. */
enum yield { NO_YIELD, YIELD_BY_POLL, YIELD_ONLY };

struct waiter {
  struct lend_place place; /* first, so that it leads to the waiter */
  uint64_t wakes_at;       /* 0 once it has been called */
  uint64_t asked_at;       /* when it made the drop request that stands, or 0 */
  int16_t cpu;
  bool yields;           /* it has given way on purpose, in this run */
  _Atomic unsigned word; /* the protocol's: see sleep.c */
};

/* It spins until the first time, if that is yet to come, and then sleeps. A call ends both. */
struct wait_plan {
  uint64_t spin_until, sleep_until;
};

/* How a spin went. The thread had no CPU in the longest gap between two of its rounds. */
struct spin {
  uint64_t length, longest_gap;
};

struct scheduler {
  struct lend_line line;
  const struct waiter *spinner; /* the only one, or NULL */
  uint64_t spins_from;          /* until then no CPU is spare; GIL_NEVER under a quota */
  uint64_t lost;                /* by spinners to other work, lately */
  uint64_t taken_at, seen_at;   /* when the holder came, and was last known to be about */
  int16_t holder_cpu;
  bool is_kept; /* the lock is free, but its holder expects to be back at once */
};

void scheduler_init(struct scheduler *scheduler, bool has_quota);

/* `keeps`: how often the holder has kept the lock since the last account, without a word of it. */
void scheduler_account(struct scheduler *scheduler, uint64_t interval, uint64_t now,
                       unsigned keeps);

/* ---- For a waiter, who is in the line ---- */

/* Whether the holder is to be asked to drop. */
bool scheduler_is_due(const struct scheduler *scheduler);

/* Whether it may have the lock, which is free or kept. */
bool scheduler_may_take(const struct scheduler *scheduler, const struct waiter *waiter);

struct wait_plan scheduler_plan(struct scheduler *scheduler, struct waiter *waiter);

void scheduler_woke(struct scheduler *scheduler, const struct waiter *waiter, struct spin spin);

/* ---- For the holder. Each that returns a waiter wants it called, unless it is NULL. ---- */

struct waiter *scheduler_take(struct scheduler *scheduler, const struct waiter *taker);

/* Whether an absence of that length is too short for a hand-over. */
bool scheduler_is_short(const struct scheduler *scheduler, uint64_t absence);

/* Whether a thread that has made such a call has to let another in. */
bool scheduler_must_yield(const struct scheduler *scheduler, enum yield yield);

struct waiter *scheduler_keep(struct scheduler *scheduler);

/* Returns the place that the holder has if its run goes on. The lock is yet to be passed on. */
struct lend_place scheduler_release(struct scheduler *scheduler);

/* For a lock that is free or kept: sees to it that the next in line will act. */
struct waiter *scheduler_pass_on(struct scheduler *scheduler);

#endif
