/* The policy "lend", as events of a GIL: lend_arrived of any, the others of one where it is active.
 * They come with its mutex held, and before the lock's and the thread's own fields change. */
#ifndef PROBE_LEND_LEND_H
#define PROBE_LEND_LEND_H

#include "probe/state.h"

/* It has come for the lock, held or not, and `was_forced` is known. */
void lend_arrived(struct lock *lock, struct thread *me, uint64_t now);

/* Returns what pthread_cond_timedwait is to return. It may have dropped the mutex meanwhile. */
int lend_wait(struct lock *lock, struct thread *me, uint64_t now);

void lend_taken(struct lock *lock, struct thread *me, uint64_t now);

/* `site` tells the callers apart. `will_switch`: it was asked to drop, and its forced switch is to
 * come. */
void lend_released(struct lock *lock, struct thread *me, uint64_t now, uintptr_t site,
                   bool will_switch);

/* The forced switch. It comes with switch_mutex instead, and may drop it meanwhile. Returns whether
 * that has served as the interpreter's wait. */
bool lend_switch(struct lock *lock, struct thread *me);

/* Nobody needs the lock any more. */
void lend_turned_off(struct lock *lock, uint64_t now);

/* Forgets the line and the loan: for a new GIL, or in a forked child. It needs no mutex. */
void lend_reset(struct lock *lock);

#endif
