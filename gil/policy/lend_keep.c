/* A release that is shorter than a hand-over (lend_absence.h) hands nothing over. The lock word and
 * the loan stay as they are, and the thread only leaves a ticket. Whoever tears that up, with one
 * compare-and-swap, has the hold: the keeper as it comes back, or else one who has waited for it
 * long enough, and who then releases in its place.
 *
 * That one is the lender, after its recall; or the watcher, a waiter who finds the same ticket at
 * two looks. So a thread keeps the lock only if it has borrowed it, or if the queue is not empty.
 */
#include "gil/policy/lend.h"

/* Sequentially consistent, with the lender's recall: either the lender sees the ticket, or the
 * keeper sees the recall. */
uint64_t lend_ticket(const struct lend_lock *lock) {
  return atomic_load(&lock->ticket);
}

/* It brings the keeper's writes with it. No ticket is used twice. */
bool lend_seize(struct lend_lock *lock, uint64_t ticket, enum lend_keep kind) {
  gil_race_window();
  return (ticket & kind) &&
         atomic_compare_exchange_strong(&lock->ticket, &ticket, (ticket | LEND_KEPT) + 1);
}

bool lend_keep(convoy_gil_thread_t *self) {
  struct lend_lock *lock = gil_state(self->gil);
  struct lend_thread *me = gil_thread_state(self);
  if (!me->is_keeper && !me->borrowing)
    lend_queue_watch(self->gil);
  me->is_keeper = true;
  me->ticket = lend_ticket(lock) | (me->borrowing ? LEND_KEPT_LOAN : LEND_KEPT_HOLD);
  atomic_store(&lock->ticket, me->ticket);
  gil_race_window();
  bool is_recalled = me->borrowing && (atomic_load(&self->gil->breaker) & LEND_RECALLED);
  return !(is_recalled && lend_resume_keep(self));
}

bool lend_resume_keep(convoy_gil_thread_t *self) {
  struct lend_thread *me = gil_thread_state(self);
  bool is_back = lend_seize(gil_state(self->gil), me->ticket, LEND_KEPT);
  if (is_back)
    me->ticket = 0;
  return is_back;
}
