/* When "lend" is at work on a GIL, and when it leaves it alone. */
#ifndef PROBE_LEND_CALM_H
#define PROBE_LEND_CALM_H

#include "probe/state.h"

/* While the lock is calm, with its mutex. A take may rouse it. */
void calm_note_take(struct lock *lock, struct thread *me);
void calm_note_release(struct lock *lock, struct thread *me);

/* Likewise, but with switch_mutex: somebody has waited a whole interval for this thread. */
void calm_note_switch(struct thread *me);

/* While it is roused, at a release after so long a hold. Returns whether it is to stay roused. */
bool calm_is_far_off(struct lock *lock, struct thread *me, uint64_t held, uint64_t now);

#endif
