/* A thread that expects to be back sooner than a hand-over would be (lend_absence.h) wakes nobody.
 * The interpreter's flag says that the GIL is free, but to the line the thread holds on, and its
 * turn runs on. So a release that short is no release.
 *
 * The guess may be wrong, and so somebody always watches a kept lock: a lender, whose spin has a
 * limit, or else a sleeper, who looks at a count every so often. The count is odd while the keeper
 * is away. If it stays at that, the keep is lost and the line moves on. It is lost too if a thread
 * comes by and takes the free GIL, which the probe cannot prevent.
 */
#include "probe/lend_keep.h"

/* Relaxed: it is written under the mutex, and a watcher takes the mutex before it acts. */
uint32_t keep_count(const struct lock *lock) {
  return atomic_load_explicit(&lock->keeps, memory_order_relaxed);
}

static void set_keeper(struct lock *lock, uint32_t id) {
  lock->keeper = id;
  atomic_store_explicit(&lock->keeps, keep_count(lock) + 1, memory_order_relaxed);
}

void keep_begin(struct lock *lock, struct thread *me) {
  set_keeper(lock, me->id);
  me->lend.state = LEND_KEEPING;
}

void keep_resume(struct lock *lock, struct thread *me) {
  set_keeper(lock, 0);
  me->lend.state = LEND_HOLDING;
}

void keep_lose(struct lock *lock, uint64_t now) {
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
