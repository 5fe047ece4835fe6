/* When "lend" is at work on a GIL, and when it leaves it alone. */
#ifndef PROBE_LEND_ACTIVITY_H
#define PROBE_LEND_ACTIVITY_H

#include "probe/state.h"

/* While it is idle, with the GIL's mutex. A take may make it active. */
void idle_note_wait(struct thread *me);
void idle_note_take(struct lock *lock, struct thread *me);
void idle_note_release(struct lock *lock, struct thread *me);

/* As lock_taken_lightly and lock_released_lightly. */
bool idle_taken_lightly(const struct lock *lock, struct thread *me);
bool idle_released_lightly(const struct lock *lock, struct thread *me);

/* Likewise, but with switch_mutex: somebody has waited a whole interval for this thread. */
void idle_note_switch(struct thread *me);

/* While it is active, after a hold of that length. */
void extend_activity(struct lock *lock, struct thread *me, uint64_t held, uint64_t now);

#endif
