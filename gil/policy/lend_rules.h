/* The rules of "lend": who is next, and when the holder's time is up. The library and the probe
 * both follow them. Nothing here waits, wakes, locks or reads a clock. */
#ifndef CONVOY_GIL_LEND_RULES_H
#define CONVOY_GIL_LEND_RULES_H

#include "gil/policy/lend_absence.h"

#include <stdalign.h>
#include <sys/queue.h>

/* How long a loan may last. Of the order of a sleep and a wake-up, so that neither spinning nor
 * waiting for this long costs much more than the alternative. */
#define LEND_BRIEF_NS 20000

/* How long a borrower spins: enough to sit out another thread's loan, and its recall. */
#define LEND_ASK_NS (LEND_BRIEF_NS * 3 / 2)

/* The longest hold that still passes for the handling of a request. */
#define LEND_QUANTUM_NS 500000

/* The I/O share is the most time that a level may have beside those below it, in millionths. */
#define LEND_WHOLE 1000000U
#define LEND_DEFAULT_SHARE (LEND_WHOLE / 2)
#define LEND_LEAST_SHARE 10000U
#define LEND_MOST_SHARE (LEND_WHOLE - LEND_LEAST_SHARE)

/* A thread's standing with the line, best first. */
enum lend_level {
  LEND_BRIEF, /* back from a release, and in credit */
  LEND_LONG,  /* in debt, or has computed since, for less than an interval */
  LEND_TURN,  /* has computed for longer: takes turns with its like */
  LEND_LEVELS,
  LEND_NOBODY = LEND_LEVELS
};

/* How a thread has used the lock. It is the thread's own, and starts as zeros. */
struct lend_habits {
  int64_t credit;
  uint64_t credit_time;
  uint64_t burst; /* its longest recent run */
};

struct lend_place {
  enum lend_level level;
  bool keeps;     /* it has lately kept the lock through a release */
  bool yields;    /* it has given way on purpose in this run; only the probe can tell */
  uint64_t used;  /* of its turn */
  uint64_t run;   /* time held, since it last let go by choice */
  uint64_t burst; /* from its habits */
  uint64_t queued_at;
  uint64_t called_at; /* when it was first named heir, or 0 */
  TAILQ_ENTRY(lend_place) link;
};

/* Whether it was made to drop, and would use the lock for long again. */
static inline bool place_computes(const struct lend_place *place) {
  return place->run > 0 && !place->yields;
}

TAILQ_HEAD(lend_queue, lend_place);

/* Under its owner's mutex, but for the hints. */
struct lend_line {
  struct lend_queue queue[LEND_LEVELS];
  unsigned queued[LEND_LEVELS];
  struct lend_place *heir; /* woken to take the free lock */
  enum lend_level holder;
  bool lending; /* the holder has lent the lock, and waits for it outside the line */
  bool holder_keeps;
  uint64_t holder_used, holder_burst;
  uint64_t interval, now;   /* as of the last account */
  uint64_t debt[LEND_TURN]; /* how far a level is ahead of those below it */
  bool resting[LEND_TURN];  /* it reached an interval, and is not yet paid off */

  /* Hints, read and written relaxed: a stale one costs time, never exclusion. They have a cache
   * line of their own because a borrower reads it at every loan. */
  alignas(GIL_CACHE_LINE) _Atomic unsigned takers; /* of turns: at LEND_TURN */
  _Atomic uint64_t keenest; /* about the least burst of those who wait at LEND_BRIEF */
  _Atomic unsigned io_share;
};

/* ---- A thread's habits. These need no mutex. ---- */

/* Brings its credit up to `now`, less `held`. */
void lend_settle(struct lend_habits *habits, const struct lend_line *line, uint64_t interval,
                 uint64_t now, uint64_t held);

/* It released by choice, after holding for that long in all. */
void lend_note_burst(struct lend_habits *habits, uint64_t length);

/* It has been given a new job, which its last one says little about. */
void lend_forgive(struct lend_habits *habits);

/* How long a holder at LEND_BRIEF with such a burst may keep others waiting. */
uint64_t lend_patience(const struct lend_line *line, uint64_t interval, uint64_t burst, bool keeps);

/* ---- The line. Every visit under the mutex begins with an account. ---- */

void lend_line_init(struct lend_line *line, unsigned io_share);

/* Books the time since the last account to the level that had the lock. */
void lend_account(struct lend_line *line, uint64_t interval, uint64_t now);

/* That much of the time that went to a worse level was really spent on LEND_BRIEF. */
void lend_surcharge(struct lend_line *line, uint64_t time);

/* At the tail of its level, or at the head if it has the rest of a turn to come. */
void lend_join(struct lend_line *line, struct lend_place *place);
void lend_leave(struct lend_line *line, struct lend_place *place);

/* Undoes lend_leave. `ahead` is whoever was in front of it, or NULL. */
void lend_resume(struct lend_line *line, struct lend_place *place, struct lend_place *ahead);

/* Whether anybody waits at this level or a worse one. */
static inline bool lend_has_waiters(const struct lend_line *line, int level) {
  for (; level < LEND_LEVELS; level++)
    if (line->queued[level] > 0)
      return true;
  return false;
}

/* NULL only if nobody waits. */
struct lend_place *lend_next_in_line(const struct lend_line *line);

void lend_name_heir(struct lend_line *line, struct lend_place *place);

/* Whether a waiter may have the free lock: as the heir, or by slipping in ahead of it. */
bool lend_may_take(const struct lend_line *line, const struct lend_place *place);

/* A thread that is not in the line has the lock; the holder has let go. */
void lend_begin_hold(struct lend_line *line, const struct lend_place *place);
void lend_end_hold(struct lend_line *line);

/* How much longer a level may keep the lock from those below it. */
uint64_t lend_allowance(const struct lend_line *line, enum lend_level level);

/* How much longer the holder may keep the lock from the waiters. */
uint64_t lend_time_left(const struct lend_line *line);

/* Before the end of a hold that is cut short: gives the holder the place that it comes back to. */
void lend_preempt(const struct lend_line *line, struct lend_place *place);

/* Likewise, for a holder whose turn is over. */
void lend_end_turn(struct lend_place *place, uint64_t interval);

#endif
