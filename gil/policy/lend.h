/* What the files of "lend" share. The design note is in lend.c. */
#ifndef CONVOY_GIL_LEND_H
#define CONVOY_GIL_LEND_H

#include "gil/account.h"
#include "gil/policy/lend_absence.h"

#include <stdalign.h>

/* How long a loan may last. Of the order of a sleep and a wake-up, so that neither spinning nor
 * waiting for this long costs much more than the alternative. */
#define LEND_LOAN_NS 20000

/* After a recall, a borrower that is running gives the lock back within this. */
#define LEND_RECALL_NS (LEND_LOAN_NS / 4)

/* The lock word. While QUEUED is set, or NOT_BRIEF for a holder below LEND_BRIEF, it changes only
 * under the mutex. */
enum { LEND_HELD = 1, LEND_QUEUED = 2, LEND_NOT_BRIEF = 4 };

/* The loan, in the breaker word. */
enum {
  LEND_ASKED = GIL_POLICY_BIT,
  LEND_LENT = GIL_POLICY_BIT << 1,
  LEND_RECALLED = GIL_POLICY_BIT << 2
};

struct lend_thread {
  /* Written under the mutex. The place comes first, so that it leads to the thread. */
  struct lend_place place;
  bool queued;
  uint64_t wakes_at;
  _Atomic unsigned woken; /* a futex */

  /* Its own. */
  bool borrowing;
  uint64_t held_since;  /* start of a hold that it had to wait for, or 0 */
  uint64_t asked_since; /* when it first saw a drop request or a recall in this hold, or 0 */
  bool run_goes_on;     /* its last release was to be short */
  uint64_t lent_until;  /* when it will have had its own share, beside what it has lent */
  bool refusing;

  /* Its own too; see lend_keep.c. */
  uint64_t ticket;      /* while it is away from a lock that it keeps, and else 0 */
  uint64_t released_at; /* 0 unless this absence is timed */
  unsigned untimed;
  bool is_keeper;       /* it has kept the lock in this hold */
  uint64_t ticket_seen; /* as a watcher */
  struct lend_absences absences;
};

struct lend_lock {
  _Atomic unsigned word;

  /* Relaxed: a stale value costs time, never exclusion. They are apart because a lender reads them
   * at every loan. */
  alignas(GIL_CACHE_LINE) _Atomic int holder_cpu;
  _Atomic unsigned io_share;

  alignas(GIL_CACHE_LINE) _Atomic uint64_t ticket; /* see lend_keep.c */

  alignas(GIL_CACHE_LINE) pthread_mutex_t mutex;
  struct lend_thread *watcher; /* in the queue, or NULL */
  bool needs_watching; /* for the rest of this hold, whatever the rules make of the holder */
  uint64_t keeps_seen; /* at the last account */
  struct lend_line line;
};

/* lend_loan.c */

/* Returns the time at which the loan began, or 0 if none was made. */
uint64_t lend_borrow(convoy_gil_thread_t *self);
void lend_give_back(convoy_gil_thread_t *self);
/* For the holder: is it willing to lend now? And the loan itself, if one is still asked for. */
bool lend_is_willing(convoy_gil_thread_t *self);
int lend_grant(convoy_gil_thread_t *self);
void lend_note_cpu(struct lend_lock *lock);

/* lend_keep.c */

enum lend_keep { LEND_KEPT_HOLD = 1, LEND_KEPT_LOAN = 2, LEND_KEPT = 3 };

/* Returns false if the thread has to release after all. */
bool lend_keep(convoy_gil_thread_t *self);
/* Returns whether it has the lock again. */
bool lend_resume_keep(convoy_gil_thread_t *self);

uint64_t lend_ticket(const struct lend_lock *lock);
/* Returns whether that ticket stands for a keep of that kind, which is now the caller's to end. */
bool lend_seize(struct lend_lock *lock, uint64_t ticket, enum lend_keep kind);

/* lend_queue.c */

/* For a holder that is about to keep the lock: has one of the waiters watch it. */
void lend_queue_watch(convoy_gil_t *gil);

int lend_queue_acquire(convoy_gil_thread_t *self);
void lend_queue_release(convoy_gil_thread_t *self);
int lend_queue_yield(convoy_gil_thread_t *self);
void lend_queue_wake_all(convoy_gil_t *gil);

#endif
