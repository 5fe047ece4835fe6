/* The policy "lend", as events of a GIL: the first of any, the others of one that is roused. All
 * but the last come with its mutex held, and before the lock's and the thread's own fields change.
 */
#ifndef PROBE_LEND_H
#define PROBE_LEND_H

#include "probe/state.h"

/* It has come for the lock, held or not, and `was_forced` is known. */
void lend_arrived(const struct lock *lock, struct thread *me, uint64_t now);

/* Returns what pthread_cond_timedwait is to return. It may have dropped the mutex meanwhile. */
int lend_wait(struct lock *lock, struct thread *me, uint64_t now);

void lend_taken(struct lock *lock, struct thread *me, uint64_t now);

/* `will_switch`: it was asked to drop, and its forced switch is to come. */
void lend_released(struct lock *lock, struct thread *me, uint64_t now, bool will_switch);

/* Nobody needs the lock any more. */
void lend_turned_off(struct lock *lock, uint64_t now);

/* Forgets the line and the loan: for a new GIL, or in a forked child. */
void lend_reset(struct lock *lock);

#endif
