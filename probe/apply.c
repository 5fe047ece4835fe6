/* Orders change at a take, when nobody else holds the lock, so that no hold is half followed. Only
 * counting may also begin at a wait, or a hold that went on for minutes would hide its own waiters.
 *
 * Each thread starts and stops its own record, as it next comes for the lock. The record keeps its
 * totals in between. A holder that does not know of the counting yet has a stand-in, so that its
 * hold shows however long it lasts.
 */
#include "probe/apply.h"

#include "probe/count/records.h"
#include "probe/count/rush.h"
#include "probe/count/watch.h"
#include "probe/hook/gils.h"
#include "probe/host/interpreters.h"
#include "probe/settings.h"
#include "probe/thread.h"

#define UNKNOWN_HOLDER UINT32_MAX

/* Its own record from an earlier count, or else a new one. */
static void open_stand_in(struct lock *lock, uint64_t now) {
  uint64_t state = interpreters_holder(lock);
  struct board_thread *record = records_find_thread(state);
  if (!record && thread_can_have_record())
    record = records_add_thread(now);
  if (record && !(record->ledger.hold_watch & 1)) {
    lock->stand_in = record;
    lock->stand_in_since = now;
    watch_hold(lock, record, now);
  }
}

static void dismiss_stand_in(struct lock *lock, uint64_t now) {
  struct board_thread *record = lock->stand_in;
  lock->stand_in = NULL;
  if (!record || record->took_at != lock->stand_in_since) /* its thread has ended, and freed it */
    return;
  if (record->ledger.hold_watch & 1)
    gil_watch_stop(&record->ledger.hold_watch, now);
  if (record->tid == 0)
    records_end_thread(record, now);
}

APART static void take_up_orders(struct lock *lock) {
  uint64_t now = gil_now();
  const struct orders orders = orders_obey(now);
  lock->serial = orders.serial;
  lock->counts_until = orders.counts_until;
  lock->is_watched = now < orders.counts_until;
  rush_end(lock);
  dismiss_stand_in(lock, now);
  if (lock->is_active && !orders.lends)
    lend_stop(lend_of(lock), now);
  lock->lends = orders.lends;
  lend_set_share(lend_of(lock), orders.io_share);
  if (orders.lends)
    probe_settings.adds_requests = true;
  if (!lock_is_followed(lock)) /* or they would be out of date when it next is */
    lock->last_holder = lock->asker = 0;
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

void apply_at_take(struct lock *lock, struct thread *me) {
  if (orders_are_new(lock))
    take_up_orders(lock);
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
  lock->holder_tid = 0;
  open_stand_in(lock, now);
  if (lock_interval(lock) != 0)
    records_note_interval(lock_interval(lock));
}

void apply_at_wait(struct lock *lock, struct thread *me) {
  if (!lock->is_watched && orders_are_new(lock))
    start_during_hold(lock);
  stop_counting(lock, me);
}

void apply_counting(struct lock *lock, struct thread *me, uint64_t now) {
  if (!lock->is_watched)
    return;
  if (now >= lock->counts_until)
    lock->serial = 0;
  if (!me->record && thread_open_record(lock->serial, now))
    me->state = THREAD_OUTSIDE; /* so a wait in progress is counted from now */
}

void apply_at_release(struct lock *lock, struct thread *me) {
  struct board_thread *record = lock->stand_in;
  if (!record)
    return;
  if (!me->kept_record && record->tid == 0 && record->took_at == lock->stand_in_since)
    thread_adopt_record(record);
  if (me->kept_record != record) {
    dismiss_stand_in(lock, gil_now());
    return;
  }
  lock->stand_in = NULL;
  lock->holder_tid = me->tid;
  me->record = record;
  me->state = THREAD_HOLDING;
  me->since = lock->stand_in_since;
}
