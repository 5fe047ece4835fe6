/* The calls that a GIL makes, as events. All but the last come with its mutex held. */
#ifndef PROBE_HOOK_LOCK_H
#define PROBE_HOOK_LOCK_H

#include "probe/state.h"

/* pthread_cond_timedwait(cond): the lock is held. Returns what that call is to return. */
int lock_wait(struct lock *lock, const struct timespec *deadline);

/* A program may take and release the lock millions of times a second. So a signal may go first to
 * one of these, which read no clock, and say what is left to do. */
enum signal_need { SIGNAL_NEEDS_NOTHING, SIGNAL_NEEDS_LIBC, SIGNAL_NEEDS_ALL };
enum signal_need lock_sort_take(struct lock *lock);
enum signal_need lock_sort_release(struct lock *lock, uintptr_t site);

/* pthread_cond_signal(switch_cond) and pthread_cond_signal(cond). */
void lock_taken(struct lock *lock);
void lock_released(struct lock *lock, uintptr_t site);

/* pthread_cond_signal(cond) while the GIL is off: from its last holder, or from one that waited. */
void lock_turned_off(struct lock *lock);

/* pthread_cond_wait(switch_cond), with switch_mutex: it has dropped, and nobody has taken over. */
int lock_switch(struct lock *lock);

#endif
