/* A thread that expects to be back sooner than a hand-over would be (lend_absence.h) wakes nobody.
 * The interpreter's flag says that the GIL is free, but to the line the thread holds on, and its
 * turn runs on. So a release that short is no release.
 *
 * The guess may be wrong, and so somebody always watches a kept lock: a lender, whose spin has a
 * limit, or else a sleeper, who looks at a count every so often. The count is odd while the keeper
 * is away. If it stays at that, the keep is lost and the line moves on. It is lost too if a thread
 * comes by and takes the free GIL, which the probe cannot prevent.
 *
 * The shortest absences are over in the time that it takes to note them. So one that has been timed
 * starts a streak of light keeps, which read no clock, signal nobody and leave the thread's own
 * state at HOLDING.
 *
 * A deliberate yield is short too, but is made to let another thread in. The probe hears of one
 * only after its release, so it is the thread's next release that does so.
 */
#include "probe/lend/keep.h"

#include "probe/lend/loan.h"
#include "probe/thread.h"

#define LIGHT_ABSENCE_NS 1500
#define TIMED_ONE_IN 251 /* a prime, so as not to fall in step with a loop */

/* Relaxed: it is written under the mutex, and a watcher takes the mutex before it acts. */
uint32_t keep_count(const struct lock *lock) {
  return atomic_load_explicit(&lock->keeps, memory_order_relaxed);
}

static void set_keeper(struct lock *lock, uint32_t id) {
  gil_assert((id != 0) != keep_is_on(lock) && keep_count(lock) % 2 == keep_is_on(lock));
  lock->keeper = id;
  atomic_store_explicit(&lock->keeps, keep_count(lock) + 1, memory_order_relaxed);
}

void keep_begin(struct lock *lock, struct thread *me) {
  set_keeper(lock, me->id);
  me->lend.state = LEND_KEEPING;
}

bool keep_outlasts(const struct lock *lock, enum yield yield) {
  if (yield != YIELD_BY_POLL)
    return yield == NO_YIELD;
  const struct lend_place *next = lend_next_in_line(&lock->line);
  if (loan_is_taken(lock))
    return lock->loan.lender_computes && (!next || place_computes(next));
  return next && place_computes(next);
}

void keep_resume(struct lock *lock, struct thread *me) {
  struct lend_thread *own = &me->lend;
  const struct lend_absences *absences = &own->absences;
  gil_assert(keep_is_own(lock, me));
  uint64_t site = UINT64_C(1) << absences->slot;
  own->place.yields |= own->yield != NO_YIELD;
  bool goes_on = keep_outlasts(lock, own->yield);
  bool is_light = goes_on && lend_mean_absence(absences, absences->slot) < LIGHT_ABSENCE_NS;
  own->light_sites = is_light ? own->light_sites | site : own->light_sites & ~site;
  if (absences->was_short && goes_on && !lock->is_watched && !lock->parts.can_be_off) {
    lock->light_keeps = TIMED_ONE_IN;
    lock->light_sites = own->light_sites;
    lock->light_keeper = thread_token();
  }
  set_keeper(lock, 0);
  own->state = LEND_HOLDING;
}

bool keep_begin_lightly(struct lock *lock, uintptr_t site) {
  if (lock->light_keeps <= 1 || !(lock->light_sites >> lend_slot_of(site, true) & 1) ||
      lock->asker != 0 || lock->outsiders != 0 || !(keep_is_watched(lock) || loan_is_taken(lock)))
    return false;
  lock->light_keeps--;
  set_keeper(lock, lock->holder);
  lock->holder = 0;
  return true;
}

bool keep_resume_lightly(struct lock *lock) {
  if (lock->light_keeps == 0 || lock->keeper == 0 || lock->light_keeper != thread_token())
    return false;
  lock->holder = lock->keeper;
  set_keeper(lock, 0);
  return true;
}

void keep_note_yield(enum yield yield) {
  struct lend_thread *own = &this_thread.lend;
  own->yield = yield;
  own->light_sites = 0;
}

void keep_lose(struct lock *lock, uint64_t now) {
  lock->light_keeps = 0;
  if (!keep_is_on(lock))
    return;
  lock->last_loser = lock->keeper;
  lock->keep_lost_at = now;
  set_keeper(lock, 0);
}

bool keep_is_stale(const struct lock *lock, uint32_t *seen, bool may_spin) {
  uint32_t before = *seen;
  *seen = keep_count(lock);
  if (*seen % 2 == 0 || *seen == before)
    return *seen % 2 != 0;
  for (uint64_t until = gil_now() + LEND_BRIEF_NS; may_spin && keep_count(lock) == *seen;) {
    if (gil_now() > until)
      return true;
    gil_cpu_relax();
  }
  return false;
}
