/* The loan: a hand-over and its return in which nobody sleeps.
 *
 * Its whole state is three bits of the breaker, so each step is one atomic operation on the one
 * cache line that the holder watches anyway:
 *
 *     none -> ASKED      a borrower claims the only slot
 *     ASKED -> none      it gives up
 *     ASKED -> LENT      the holder grants, at a checkpoint
 *     LENT -> +RECALLED  the lender has waited long enough, and may go to sleep
 *     LENT -> none       the borrower releases, or meets the recall at a checkpoint; or it has kept
 *                        the lock and stayed away, and the lender releases in its place
 *
 * Only the claimant leaves ASKED for none, and only the holder sets LENT, so neither can mistake
 * somebody else's loan for its own. To the lock word and the queue, the lender holds throughout.
 */
#include "gil/policy/lend.h"

#include <sched.h>

/* How far lending may run ahead of the lender's own computing. */
#define LENDING_BURST_NS ((uint64_t)50 * LEND_LOAN_NS)

void lend_note_cpu(struct lend_lock *lock) {
  int cpu = sched_getcpu();
  if (atomic_load_explicit(&lock->holder_cpu, memory_order_relaxed) != cpu)
    atomic_store_explicit(&lock->holder_cpu, cpu, memory_order_relaxed);
}

/* Relaxed: it only decides whether to go on spinning. */
static bool is_held(const struct lend_lock *lock) {
  return atomic_load_explicit(&lock->word, memory_order_relaxed) & LEND_HELD;
}

/* Acquire: the load that sees LENT set, or cleared, brings the other side's writes with it. */
static unsigned read_bits(const convoy_gil_t *gil) {
  return atomic_load_explicit(&gil->breaker, memory_order_acquire);
}

/* Relaxed: asking and giving up pass no data. Being read-modify-writes, they do not
 * break the release sequence of a grant or a return either. */
static bool change_bits(convoy_gil_t *gil, unsigned from, unsigned to) {
  gil_race_window();
  return atomic_compare_exchange_strong_explicit(&gil->breaker, &from, to, memory_order_relaxed,
                                                 memory_order_relaxed);
}

uint64_t lend_borrow(convoy_gil_thread_t *self) {
  convoy_gil_t *gil = self->gil;
  struct lend_lock *lock = gil_state(gil);
  /* A holder on this CPU cannot reach a checkpoint while we spin. */
  if (atomic_load_explicit(&lock->holder_cpu, memory_order_relaxed) == sched_getcpu())
    return 0;

  /* Ask first, and do the bookkeeping while the request travels. */
  bool asked = change_bits(gil, 0, LEND_ASKED);
  uint64_t now = gil_wait_begin(self);
  uint64_t deadline = now + LEND_ASK_NS;
  if (asked)
    gil_account_request(self, now);
  for (;; now = gil_now()) {
    unsigned bits = read_bits(gil);
    if (asked && (bits & LEND_LENT)) {
      gil_counter_add(&self->ledger.switches, 1);
      gil_counter_add(&self->ledger.drop_requests_won, 1);
      return now;
    }
    if (now > deadline || !is_held(lock)) {
      if (!asked || change_bits(gil, bits, bits & ~(unsigned)LEND_ASKED))
        return 0;
    } else if (!(bits & (LEND_ASKED | LEND_LENT))) {
      asked = change_bits(gil, bits, bits | LEND_ASKED);
      if (asked)
        gil_account_request(self, now);
    }
    gil_cpu_relax();
  }
}

void lend_give_back(convoy_gil_thread_t *self) {
  gil_race_window();
  /* Release: publishes the borrower's writes to the lender. */
  unsigned bits = atomic_fetch_and_explicit(
      &self->gil->breaker, ~(unsigned)(LEND_LENT | LEND_RECALLED), memory_order_release);
  gil_assert(bits & LEND_LENT);
  if (bits & LEND_RECALLED)
    gil_futex_wake(&self->gil->breaker);
}

/* Borrowers could take all of the holder's time. So it lends
 * no more than the I/O share. */
bool lend_is_willing(convoy_gil_thread_t *self) {
  struct lend_thread *me = gil_thread_state(self);
  if (me->refusing)
    me->refusing = gil_now() < me->lent_until;
  return !me->refusing;
}

static void note_lending(convoy_gil_thread_t *self, uint64_t start, uint64_t end) {
  struct lend_lock *lock = gil_state(self->gil);
  struct lend_thread *me = gil_thread_state(self);
  unsigned share = atomic_load_explicit(&lock->io_share, memory_order_relaxed);
  if (share == LEND_NO_SHARE)
    share = LEND_WHOLE / 2;
  uint64_t paid_in = gil_least(end - start, gil_interval(self->gil)) * LEND_WHOLE / share;
  me->lent_until = (me->lent_until > start ? me->lent_until : start) + paid_in;
  me->refusing = me->lent_until > end + LENDING_BURST_NS;
}

/* Sequentially consistent: see lend_keep.c. */
static void recall(convoy_gil_t *gil, unsigned bits) {
  gil_race_window();
  atomic_compare_exchange_strong(&gil->breaker, &bits, bits | LEND_RECALLED);
}

/* At a shutdown the lender leaves with the lock word still held. Nobody may take it any more, and
 * the borrower is still inside. */
static int await_return(convoy_gil_thread_t *self) {
  convoy_gil_t *gil = self->gil;
  struct lend_lock *lock = gil_state(gil);
  uint64_t start = gil_wait_begin(self);
  uint64_t now = start;
  for (unsigned bits = read_bits(gil); bits & LEND_LENT; bits = read_bits(gil)) {
    now = gil_now();
    if (bits & GIL_STOP)
      return -ECANCELED;
    if (now - start > LEND_LOAN_NS && !(bits & LEND_RECALLED))
      recall(gil, bits);
    else if (now - start <= LEND_LOAN_NS + LEND_RECALL_NS)
      gil_cpu_relax();
    else if (lend_seize(lock, lend_ticket(lock), LEND_KEPT_LOAN))
      lend_give_back(self);
    else
      gil_futex_wait(&gil->breaker, bits, GIL_NEVER);
  }
  note_lending(self, start, now);
  gil_counter_add(&self->ledger.switches, 1);
  return 0;
}

int lend_grant(convoy_gil_thread_t *self) {
  convoy_gil_t *gil = self->gil;
  unsigned bits = atomic_load_explicit(&gil->breaker, memory_order_relaxed); /* checked below */
  gil_race_window();
  /* Release: publishes the lender's writes to the borrower. If the word changed meanwhile, the
   * next checkpoint tries again. */
  if (!(bits & LEND_ASKED) || !atomic_compare_exchange_strong_explicit(
                                  &gil->breaker, &bits, bits ^ (LEND_ASKED | LEND_LENT),
                                  memory_order_release, memory_order_relaxed))
    return 0;
  lend_note_cpu(gil_state(gil));
  return await_return(self);
}
