/* The rules of "lend": who is next, and when the holder's time is up. The library and the probe
 * both follow them. Nothing here waits, wakes, locks or reads a clock. */
#ifndef CONVOY_GIL_LEND_RULES_H
#define CONVOY_GIL_LEND_RULES_H

#include "gil/os.h"

#include <sys/queue.h>

/* The longest run that is brief, the turn of a thread that keeps the lock, and the usual rest. */
#define LEND_QUANTUM_NS 500000

/* How long a thread spins for the answer to its drop request: about a sleep and a wake-up. */
#define LEND_ASK_NS 30000

/* The I/O share is the most time that better levels may take from a worse one, in millionths. */
#define LEND_WHOLE 1000000U
#define LEND_LEAST_SHARE 10000U
#define LEND_MOST_SHARE (LEND_WHOLE - LEND_LEAST_SHARE)
#define LEND_NO_SHARE 0U

/* Best first. A run is the time that a thread has held the lock since it last waited for I/O. */
enum lend_level {
  LEND_BRIEF,     /* its run is under a quantum */
  LEND_LONG,      /* it is longer, or the last two were */
  LEND_KEEPING,   /* it goes on and on, with one short release after another */
  LEND_COMPUTING, /* it has made no release at all for an interval */
  LEND_LEVELS,
  LEND_NOBODY = LEND_LEVELS
};

/* A thread's standing. It starts as zeros. */
struct lend_place {
  enum lend_level level;
  bool keeps;         /* it has made a short release, in this run or the last */
  bool was_long;      /* the last run */
  uint64_t run;       /* so far */
  uint64_t unbroken;  /* the part of that since its last release, however short */
  uint64_t used;      /* of its turn */
  uint64_t queued_at; /* which orders its level; 0 until it has joined for this turn */
  uint64_t called_at; /* when it was first called for this turn, or 0 */
  TAILQ_ENTRY(lend_place) link;
};

struct lend_queue {
  TAILQ_HEAD(lend_places, lend_place) places;
  uint64_t owed;           /* by the better levels */
  uint64_t owed_by_others; /* the part of that for which LEND_BRIEF need not rest */
  uint64_t served_at;      /* when it last had the lock */
  unsigned length;
  unsigned resting; /* how many better levels rest for it, counted from the nearest */
};

/* Under its owner's mutex. */
struct lend_line {
  struct lend_place holder; /* at LEND_NOBODY while the lock is free */
  uint64_t interval, now;   /* as of the last account */
  unsigned io_share;
  bool holder_barged; /* it took the lock during its level's rest */
  struct lend_queue queue[LEND_LEVELS];
};

/* ---- A thread's own place. These need no mutex. ---- */

/* It is back from a release that was not short. */
void lend_begin_run(struct lend_place *place);

/* It has held the lock for that much longer. */
void lend_extend_run(struct lend_place *place, uint64_t interval, uint64_t held);

/* Since the last that was noted. */
void lend_note_short_releases(struct lend_place *place, uint64_t count);

/* It will join at the end of its level. */
void lend_end_turn(struct lend_place *place);

/* ---- The line. Every visit under the mutex begins with an account. ---- */

void lend_line_init(struct lend_line *line);

/* Books the time since the last account. */
void lend_account(struct lend_line *line, uint64_t interval, uint64_t now);

/* A place that leaves and joins again stands where it stood. */
void lend_join(struct lend_line *line, struct lend_place *place);
void lend_leave(struct lend_line *line, struct lend_place *place);

/* Before it joins: it is to go to the head of its level, unless somebody has waited for long. */
void lend_go_first(const struct lend_line *line, struct lend_place *place);

/* NULL only if nobody waits. */
struct lend_place *lend_next_in_line(const struct lend_line *line);

/* The lock is free, and that waiter is being woken for it. */
void lend_note_call(const struct lend_line *line, struct lend_place *place);

/* For a thread that is not in the line. */
void lend_begin_hold(struct lend_line *line, const struct lend_place *place);

/* Returns the place that the holder has if its run goes on. */
struct lend_place lend_end_hold(struct lend_line *line);

/* How much longer the holder may keep the lock from the waiters. */
uint64_t lend_time_left(const struct lend_line *line);

#endif
