/* A release that wakes nobody. Unless it says otherwise, each comes with the GIL's mutex. */
#ifndef PROBE_LEND_KEEP_H
#define PROBE_LEND_KEEP_H

#include "probe/state.h"

static inline bool keep_is_on(const struct lock *lock) {
  return lock->keeper != 0;
}

static inline bool keep_is_own(const struct lock *lock, const struct thread *me) {
  return me->lend.state == LEND_KEEPING && lock->keeper == me->id;
}

/* Whether one of the sleepers, if there are any, would notice a keeper that stays away. */
static inline bool keep_is_watched(const struct lock *lock) {
  return lock->watchers > 0 || atomic_load_explicit(&lock->sleepers, memory_order_relaxed) == 0;
}

void keep_begin(struct lock *lock, struct thread *me);

/* The keeper is back. */
void keep_resume(struct lock *lock, struct thread *me);

/* The same two in a streak, for any release or take. Each returns whether it has dealt with it. */
bool keep_begin_lightly(struct lock *lock, uintptr_t site);
bool keep_resume_lightly(struct lock *lock);

/* With no mutex: the calling thread is giving way. */
void keep_note_yield(enum yield yield);

/* Whether the holder may go on keeping the lock from whoever waits, after such a call. After a poll
 * it may if somebody does wait, and computes: an event loop has to. */
bool keep_outlasts(const struct lock *lock, enum yield yield);

/* The keeper is not back: the lock is free for the others. */
void keep_lose(struct lock *lock, uint64_t now);

/* A number that changes as any keep begins or ends. It needs no mutex, and nor does the next. */
uint32_t keep_count(const struct lock *lock);

/* Whether the keeper has stayed away. `*seen` is the count at the last look, and is updated.
 * `may_spin`: the keeper has another CPU, and so would be back within a moment. */
bool keep_is_stale(const struct lock *lock, uint32_t *seen, bool may_spin);

#endif
