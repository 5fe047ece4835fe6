/* Where threads sleep under "lend". Unless it says otherwise, each comes with the GIL's mutex. */
#ifndef PROBE_LEND_QUEUE_H
#define PROBE_LEND_QUEUE_H

#include "probe/state.h"

/* Returns what pthread_cond_timedwait is to return. */
int queue_wait(struct lock *lock, struct thread *me, uint64_t now);

/* Likewise, for a thread that spares the holder until that time. */
int queue_defer(struct lock *lock, const struct thread *me, uint64_t now, uint64_t until);

/* After an account, and with no loan out. */
void queue_note_take(struct lock *lock, const struct thread *me);
void queue_note_release(struct lock *lock, struct thread *me, uint64_t now, bool will_switch);

/* For the holder, with no loan out: what it would cost to let the next thread have the lock. */
uint64_t queue_cost_of_hand_over(const struct lock *lock, const struct thread *me);

/* With no loan out: sees to it that the keep is watched. */
void queue_note_keep(struct lock *lock);

/* From a forced switch, with no mutex: for a thread that yields, or whose loan has not come back.
 */
void queue_step_aside(struct lock *lock, struct thread *me);

/* After a release: makes "lend" idle, and wakes all. */
void queue_dismiss(struct lock *lock);

/* Without the mutex, for a GIL that is being destroyed: gives its sleepers time to leave, as
 * pthread_cond_destroy would. */
void queue_drain(struct lock *lock);

#endif
