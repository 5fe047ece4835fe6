/* How a GIL and its threads take up new orders while the program runs. All come with its mutex. */
#ifndef PROBE_APPLY_H
#define PROBE_APPLY_H

#include "probe/orders.h"
#include "probe/state.h"

/* To know who holds the lock costs a cache miss at each hand-over, so there has to be a use. */
static inline bool lock_is_followed(const struct lock *lock) {
  return lock->is_watched || lock->is_active;
}

static inline bool orders_are_new(const struct lock *lock) {
  return lock->serial != orders_serial();
}

/* The first things in a take and in a wait. */
void apply_at_take(struct lock *lock, struct thread *me);
void apply_at_wait(struct lock *lock, struct thread *me);

/* In a take or a wait of a lock that is followed, once the thread is known to have come back. */
void apply_counting(struct lock *lock, struct thread *me, uint64_t now);

/* The first thing in a release of one that is followed. */
void apply_at_release(struct lock *lock, struct thread *me);

#endif
