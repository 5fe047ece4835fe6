/* What the three files of "lend" share. The design note is in lend.c. */
#ifndef CONVOY_GIL_LEND_H
#define CONVOY_GIL_LEND_H

#include "gil/account.h"

/* How long a hold still counts as brief. Of the order of a sleep and a wake-up, so that neither
 * spinning nor waiting for this long costs much more than the alternative. */
#define LEND_BRIEF_NS 20000

/* After a recall, a borrower that is running gives the lock back within this. */
#define LEND_RECALL_NS (LEND_BRIEF_NS / 4)

/* A thread's standing with the queue, best first. */
enum lend_level {
  LEND_BRIEF, /* back from a release, and in credit */
  LEND_LONG,  /* has computed since, for less than an interval */
  LEND_TURN,  /* has computed for longer: takes turns with its like */
  LEND_LEVELS
};

/* The lock word. While QUEUED is set, it changes only under the mutex. */
enum { LEND_HELD = 1, LEND_QUEUED = 2, LEND_LEVEL_SHIFT = 2 };

/* The loan, in the breaker word. */
enum {
  LEND_ASKED = GIL_POLICY_BIT,
  LEND_LENT = GIL_POLICY_BIT << 1,
  LEND_RECALLED = GIL_POLICY_BIT << 2
};

struct lend_thread {
  /* Its own. */
  bool borrowing;
  uint64_t charged_since; /* start of a hold that counts against its credit, or 0 */
  uint64_t asked_since;   /* when it first saw a drop request or a recall in this hold, or 0 */
  int64_t credit;
  uint64_t credit_time;
  uint64_t lent_until; /* when it will have computed for as long as it has lent */
  bool refusing;

  /* Written under the mutex. */
  enum lend_level level;
  uint64_t used; /* of its slice */
  uint64_t queued_at;
  uint64_t wakes_at;
  _Atomic unsigned woken; /* a futex */
  TAILQ_ENTRY(lend_thread) link;
};

struct lend_lock {
  _Atomic unsigned word;

  /* Hints, read and written relaxed: a stale one costs time, never exclusion. They have a line of
   * their own because a lender reads it at every loan. */
  alignas(GIL_CACHE_LINE) _Atomic int holder_cpu;
  _Atomic unsigned at_level[LEND_LEVELS]; /* threads; LEND_BRIEF is not counted */

  alignas(GIL_CACHE_LINE) pthread_mutex_t mutex;
  TAILQ_HEAD(, lend_thread) queue[LEND_LEVELS];
  struct lend_thread *heir; /* woken to take the free lock */
  uint64_t accounted_until;
  uint64_t holder_used;
  uint64_t debt[LEND_TURN]; /* how far a level is ahead of those below it */
  bool resting[LEND_TURN];  /* it reached an interval, and is not yet paid off */
};

/* lend_loan.c */

/* Returns the time at which the loan began, or 0 if none was made. */
uint64_t lend_borrow(convoy_gil_thread_t *self);
void lend_give_back(convoy_gil_thread_t *self);
/* For the holder: is it willing to lend now? And the loan itself, if one is still asked for. */
bool lend_is_willing(convoy_gil_thread_t *self);
int lend_grant(convoy_gil_thread_t *self);
void lend_note_cpu(struct lend_lock *lock);

/* lend_queue.c */

int lend_queue_acquire(convoy_gil_thread_t *self, enum lend_level level);
void lend_queue_release(convoy_gil_thread_t *self);
int lend_queue_yield(convoy_gil_thread_t *self);
void lend_queue_wake_all(convoy_gil_t *gil);

#endif
