/* Orders change at a take, when nobody else holds the lock, so that no hold is half followed. Only
 * counting may also begin at a wait, or a hold that went on for minutes would hide its own waiters.
 *
 * Each thread starts and stops its own record, as it next comes for the lock. The record keeps its
 * totals in between.
 */
#include "probe/obey.h"

#include "probe/lend.h"
#include "probe/records.h"
#include "probe/settings.h"
#include "probe/thread.h"
#include "probe/watch.h"

#define UNKNOWN_HOLDER UINT32_MAX

APART static void take_up_orders(struct lock *lock) {
  uint64_t now = gil_now();
  const struct orders orders = orders_read(now);
  lock->serial = orders.serial;
  lock->counts_until = orders.counts_until;
  lock->is_watched = now < orders.counts_until;
  lock->uncounted_since = 0;
  if (lock->is_active && !orders.lends)
    lend_turned_off(lock, now);
  lock->lends = orders.lends;
  atomic_store_explicit(&lock->line.io_share, orders.io_share, memory_order_relaxed);
  if (orders.lends)
    probe_settings.adds_requests = true;
  records_note_policy(orders.lends);
  if (lock_interval(lock) != 0)
    records_note_interval(lock_interval(lock));
}

static void stop_counting(const struct lock *lock, struct thread *me) {
  if (!me->record || lock->is_watched)
    return;
  watch_abandon(me, gil_now());
  me->record = NULL;
  me->switch_wait_ns = 0;
}

void obey_at_take(struct lock *lock, struct thread *me) {
  if (obey_is_due(lock)) {
    /* It may follow no more of this take, but a lender is waiting to hear of it. */
    bool was_followed = lock_is_followed(lock);
    take_up_orders(lock);
    if (was_followed && !lock_is_followed(lock))
      lock->last_holder = lock->asker = 0;
  }
  stop_counting(lock, me);
}

APART static void start_during_hold(struct lock *lock) {
  uint64_t now = gil_now();
  const struct orders orders = orders_read(now);
  if (now >= orders.counts_until)
    return;
  if (!lock_is_followed(lock)) {
    lock->holder = UNKNOWN_HOLDER;
    lock->asker = 0;
    lock->asked_at = 0;
  }
  lock->is_watched = true;
  lock->counts_until = orders.counts_until;
  lock->uncounted_since = now;
  if (lock_interval(lock) != 0)
    records_note_interval(lock_interval(lock));
}

void obey_at_wait(struct lock *lock, struct thread *me) {
  if (!lock->is_watched && obey_is_due(lock))
    start_during_hold(lock);
  stop_counting(lock, me);
}

void obey_start_counting(struct lock *lock, struct thread *me, uint64_t now) {
  if (!lock->is_watched)
    return;
  if (now >= lock->counts_until)
    lock->serial = 0;
  if (!me->record && thread_open_record(lock->serial, now))
    me->state = THREAD_OUTSIDE; /* so a wait in progress is counted from now */
}

void obey_at_release(struct lock *lock, struct thread *me) {
  uint64_t since = lock->uncounted_since;
  if (since == 0)
    return;
  lock->uncounted_since = 0;
  if (me->record || !thread_open_record(lock->serial, since))
    return;
  me->state = THREAD_HOLDING;
  me->since = since;
  watch_hold(lock, me, since);
}
