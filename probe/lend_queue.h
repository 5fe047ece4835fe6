/* Where threads sleep under "lend". Unless it says otherwise, each comes with the GIL's mutex. */
#ifndef PROBE_LEND_QUEUE_H
#define PROBE_LEND_QUEUE_H

#include "probe/state.h"

/* Returns what pthread_cond_timedwait is to return. */
int queue_wait(struct lock *lock, struct thread *me, uint64_t now);

/* After an account, and with no loan out. */
void queue_note_take(struct lock *lock, const struct thread *me);
void queue_note_release(struct lock *lock, struct thread *me, uint64_t now, bool will_switch);

/* The forced switch of a thread that `steps_aside`. It comes with switch_mutex instead, and drops
 * it meanwhile. */
void queue_step_aside(struct lock *lock, struct thread *me);

/* After a release: calms the lock, and wakes all. */
void queue_dismiss(struct lock *lock);

/* Without the mutex, for a GIL that is being destroyed: gives its sleepers time to leave, as
 * pthread_cond_destroy would. */
void queue_drain(struct lock *lock);

#endif
