/* To read the clock at each take and release would halve the speed of a loop over sqlite3's rows.
 * So a thread that takes the lock very often, and never has to wait, is in a rush: of each lot of
 * takes only the first is timed, and the time of the rest is divided as that of such samples was.
 *
 * The clock is still read where a hold or an absence may have been long: if the kernel's tick has
 * moved on, which costs a tenth as much to find out; at a release from a new site, as after the
 * loop; and if another thread has come. So every wait is timed by it.
 *
 * A rush follows a lot of releases which have each signalled, with no new wait among them. So
 * whoever was asleep on the GIL has been woken, and its own releases need not signal.
 *
 * Unless it says otherwise, each of these comes with the GIL's mutex. */
#ifndef PROBE_COUNT_RUSH_H
#define PROBE_COUNT_RUSH_H

#include "probe/count/board.h"
#include "probe/host/interpreters.h"
#include "probe/state.h"

#define RUSH_TAKES 127 /* in a lot; a prime, so as not to fall in step with a loop */

/* The first and the last thing in an event that has read the clock. `site` is 0 except at a
 * release, and the second is for a take. */
void rush_pause(struct lock *lock, struct thread *me, uintptr_t site, uint64_t now);
void rush_consider(struct lock *lock, struct thread *me, bool was_last_holder);

/* For a wait, and for new orders. */
static inline void rush_end(struct lock *lock) {
  atomic_store_explicit(&lock->rush_token, NULL, memory_order_relaxed);
  lock->ends_rush = true;
}

/* As the thread ends, with no mutex. Another may get its token. */
void rush_forget(struct thread *me);

/* A site is a depth of the stack, so neighbours have different bits. */
static inline uint64_t rush_bit_of(uintptr_t site) {
  return UINT64_C(1) << site / 16 % 64;
}

static inline bool rush_goes_on(const struct lock *lock, enum thread_state state) {
  return atomic_load_explicit(&lock->rush_token, memory_order_relaxed) == thread_token() &&
         lock->rusher->state == state && gil_last_tick() == lock->rusher->rush.tick;
}

/* The first of each pair says whether the second can stand for the whole event. */
static inline bool rush_has_take(const struct lock *lock) {
  return rush_goes_on(lock, THREAD_OUTSIDE);
}

static inline void rush_take(struct lock *lock) {
  struct thread *me = lock->rusher;
  struct board_thread *record = me->record;
  me->rush.takes++;
  me->state = THREAD_HOLDING;
  lock->holder = me->id;
  gil_counter_add(&record->ledger.acquisitions, 1);
  gil_watch_start(&record->ledger.hold_watch, me->since);
  gil_counter_set(&record->state, interpreters_holder(lock));
}

static inline bool rush_has_release(const struct lock *lock, uintptr_t site) {
  return rush_goes_on(lock, THREAD_HOLDING) && lock->rusher->rush.takes < RUSH_TAKES &&
         (lock->rusher->rush.sites & rush_bit_of(site)) && lock->asker == 0;
}

static inline void rush_release(struct lock *lock) {
  struct thread *me = lock->rusher;
  me->state = THREAD_OUTSIDE;
  lock->holder = 0;
  gil_watch_stop(&me->record->ledger.hold_watch, me->since);
}

#endif
