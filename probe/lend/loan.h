/* A loan of the GIL. Unless it says otherwise, each function comes with the GIL's mutex held. */
#ifndef PROBE_LEND_LOAN_H
#define PROBE_LEND_LOAN_H

#include "probe/state.h"

/* For a thread that has just found the lock held. If this is true, its wait has to time out. */
bool loan_ask(struct lock *lock, struct thread *me, uint64_t now);

/* Its next wait, during which the mutex is dropped. */
void loan_await(struct lock *lock, struct thread *me);

/* Each returns whether the event was a step of a loan. If not, there is no loan any more. */
bool loan_note_take(struct lock *lock, struct thread *me, uint64_t now);
bool loan_note_release(struct lock *lock, struct thread *me, uint64_t now, bool will_switch);

/* The lender's spin, with no mutex. Returns whether the loan ended in time. */
bool loan_await_return(struct lock *lock, const struct thread *me);

bool loan_is_out(const struct lock *lock);
bool loan_is_taken(const struct lock *lock);

/* Ends any loan, after an account: the line learns who really has the lock. */
void loan_call_in(struct lock *lock);

/* After an account: publishes where the calling holder runs, and whether it lends. */
void loan_offer(struct lock *lock);

#endif
