/* The loan: a hand-over and its return in which nobody sleeps.
 *
 *     ASKED     the borrower's wait times out, so the interpreter asks for a drop; it spins
 *     GRANTED   the holder has dropped, and wakes nobody; it spins, in its forced switch
 *     TAKEN     the borrower has the lock
 *     RETURNED  it has released, and wakes nobody; the lender's take ends the loan
 *
 * While it is TAKEN, the borrower may keep it through short releases.
 *
 * To the line, the lender holds throughout. Anything unexpected calls the loan in, and the line
 * takes over: a third thread takes the lock, a waiter's time comes, or a spin runs out.
 *
 * A cue only tells the two when to stop spinning. Each then goes back to the interpreter, which
 * looks at its own flag, so a wrong cue or state costs time and nothing else.
 *
 * A holder that was leaving for I/O at the moment it was asked looks like a lender, and does not
 * come back. The line then sleeps on until the next take, or for 10 ms at most.
 */
#include "probe/lend/loan.h"

#include "probe/host/host.h"

enum { NO_LOAN, ASKED, GRANTED, TAKEN, RETURNED };

/* What the two spin on. The borrower waits for PARKED, when the lender is clear of both mutexes: to
 * meet it in one would cost a sleep. */
enum { GO_ON, ASKING, PARKED };

/* Relaxed, here and below: data passes through the interpreter's mutex, never through the cue. */
static void give_cue(struct lock *lock, unsigned cue) {
  atomic_store_explicit(&lock->cue, cue, memory_order_relaxed);
}

bool loan_is_out(const struct lock *lock) {
  return lock->loan.state != NO_LOAN;
}

bool loan_is_taken(const struct lock *lock) {
  return lock->loan.state == TAKEN;
}

/* A lender touches the GIL again after its borrower has had it, so the GIL has to be there still.
 */
static bool is_lending(const struct lock *lock) {
  const struct lend_line *line = &lock->line;
  return (line->holder == LEND_LONG || line->holder == LEND_TURN) && !line->resting[LEND_BRIEF] &&
         lock->parts.are_static;
}

void loan_offer(struct lock *lock) {
  lock->loan.holder_cpu = host_cpu();
  lock->loan.is_offered = is_lending(lock);
}

bool loan_ask(struct lock *lock, struct thread *me, uint64_t now) {
  struct loan *loan = &lock->loan;
  if (me->lend.place.level != LEND_BRIEF || lock->asker != 0 || loan_is_out(lock))
    return false;
  if (!loan->is_offered) { /* a rest may have ended since */
    lend_account(&lock->line, lock_interval(lock), now);
    loan->is_offered = is_lending(lock);
  }
  /* A holder on this CPU cannot answer while we spin. */
  if (!loan->is_offered || loan->holder_cpu == host_cpu())
    return false;
  gil_assert(lock->is_active && lock->parts.are_static);
  loan->borrower = me->id;
  loan->lender = lock->holder;
  lock->loan.state = ASKED;
  give_cue(lock, ASKING);
  me->lend.state = LEND_ASKING;
  return true;
}

/* Returns whether the cue changed in time. The clock is read seldom, so as to see that soon. */
static bool spin_on(const struct lock *lock, unsigned cue, uint64_t until) {
  for (unsigned round = 1; atomic_load_explicit(&lock->cue, memory_order_relaxed) == cue; round++) {
    if (round % 8 == 0 && gil_now() > until)
      return false;
    gil_cpu_relax();
  }
  return true;
}

/* A loan's time goes in moving cache lines between two CPUs. Fetched together, they cost as one. */
static void fetch_for_take(const struct lock *lock) {
  gil_fetch_to_write(lock->parts.mutex);
  gil_fetch_to_write(&lock->loan);
  gil_fetch_to_write(lock->parts.switch_mutex);
  gil_fetch_to_write(lock->parts.switch_cond);
  gil_fetch_to_write(lock->parts.cond);
  gil_fetch_to_write(&lock_words(&lock->parts)->last_holder); /* beside the flag */
}

void loan_await(struct lock *lock, struct thread *me) {
  uint64_t until = lock->asked_at + LEND_ASK_NS;
  me->lend.state = LEND_JOINING;
  pthread_mutex_unlock(lock->parts.mutex);
  spin_on(lock, ASKING, until);
  fetch_for_take(lock);
  mutex_lock_soon(lock->parts.mutex);
}

void loan_call_in(struct lock *lock) {
  struct lend_line *line = &lock->line;
  unsigned state = lock->loan.state;
  if (state == NO_LOAN)
    return;
  lock->loan.state = NO_LOAN;
  give_cue(lock, GO_ON);
  if (state == ASKED)
    return;
  lend_end_hold(line);
  lock->loan.is_offered = false;
  if (state == TAKEN)
    lend_begin_hold(line, &(struct lend_place){.level = LEND_BRIEF,
                                               .keeps = lock->loan.borrower_keeps,
                                               .used = line->now - lock->lent_at,
                                               .burst = lock->loan.burst});
}

bool loan_note_take(struct lock *lock, struct thread *me, uint64_t now) {
  struct loan *loan = &lock->loan;
  unsigned state = lock->loan.state;
  if (state == GRANTED && me->id == loan->borrower) {
    loan->burst = (uint32_t)me->lend.place.burst;
    loan->borrower_keeps = me->lend.place.keeps;
    loan->holder_cpu = host_cpu();
    lock->loan.state = TAKEN;
    return true;
  }
  lend_account(&lock->line, lock_interval(lock), now);
  if (state != RETURNED || me->id != loan->lender || !me->was_forced) {
    loan_call_in(lock);
    return false;
  }
  lock->loan.state = NO_LOAN;
  lock->line.lending = false;
  me->lend.place.level = lock->line.holder;
  loan_offer(lock);
  return true;
}

bool loan_note_release(struct lock *lock, struct thread *me, uint64_t now, bool will_switch) {
  unsigned state = lock->loan.state;
  if (state == TAKEN) {
    gil_assert(me->id == lock->loan.borrower && lock->line.lending);
    lock->loan.state = RETURNED;
    give_cue(lock, GO_ON);
    return true;
  }
  lend_account(&lock->line, lock_interval(lock), now);
  if (lock->asker != 0)
    lend_preempt(&lock->line, &me->lend.place);
  if (state != ASKED || !will_switch) {
    loan_call_in(lock);
    return false;
  }
  /* The lender also loses time before this and after the loan, in as many trips between the cores
   * as the request has just made, twice over. */
  lend_surcharge(&lock->line, gil_least(2 * (now - lock->asked_at), LEND_LOAN_COST_NS / 2));
  lock->loan.state = GRANTED;
  lock->loan.lender_computes = place_computes(&me->lend.place);
  lock->line.lending = true;
  lock->lent_at = now;
  me->lend.state = LEND_LENDING;
  return true;
}

bool loan_await_return(struct lock *lock, const struct thread *me) {
  unsigned asking = ASKING;
  atomic_compare_exchange_strong_explicit(&lock->cue, &asking, PARKED, memory_order_relaxed,
                                          memory_order_relaxed);
  bool is_over = spin_on(lock, PARKED, me->since + LEND_BRIEF_NS);
  fetch_for_take(lock);
  return is_over;
}
