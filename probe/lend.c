/* "lend" in an interpreter that knows nothing of it. The rules are the library's (lend_rules.c);
 * the probe has them followed with the two means that it has.
 *
 * - To preempt the holder, a wait returns ETIMEDOUT early, and the interpreter asks for the drop.
 * - To choose the next holder, each waiter sleeps on a word of its own, and a release wakes one.
 *
 * A thread back from I/O borrows the lock if it can (lend_loan.c), and else joins the line
 * (lend_queue.c). It may also find the lock free, and then it takes it whoever was next: the probe
 * hears of that only afterwards. The heir arrives to find it held, and the rules go on from there.
 *
 * All that begins only when a thread is seen to compute (lend_calm.c).
 */
#include "probe/lend.h"

#include "probe/lend_calm.h"
#include "probe/lend_loan.h"
#include "probe/lend_queue.h"
#include "probe/settings.h"

#include <errno.h>

void lend_arrived(const struct lock *lock, struct thread *me, uint64_t now) {
  struct lend_thread *own = &me->lend;
  /* One that is fed less than once an interval costs no more switches than CPython makes. */
  struct feeder feeder = now - me->since < lock_interval(lock) ? own->woken_by : (struct feeder){0};
  own->woken_by = (struct feeder){0};
  own->feeder = feeder.id;
  if (!me->was_forced) { /* or else it has its place already */
    lend_note_burst(&own->habits, me->burst_ns);
    if (own->habits.credit <= 0)
      lend_settle(&own->habits, &lock->line, lock_interval(lock), now, 0);
    enum lend_level earned = own->habits.credit > 0 ? LEND_BRIEF : LEND_LONG;
    own->place = (struct lend_place){.level = feeder.level > earned ? feeder.level : earned,
                                     .burst = own->habits.burst};
  }
  own->has_joined = own->keeps_place && me->was_forced;
  own->has_waited = own->has_spun = own->keeps_place = false;
  own->has_lent = own->steps_aside = false;
}

int lend_wait(struct lock *lock, struct thread *me, uint64_t now) {
  bool is_new = !me->lend.has_waited;
  me->lend.has_waited = true;
  return is_new && loan_ask(lock, me, now) ? ETIMEDOUT : queue_wait(lock, me, now);
}

void lend_taken(struct lock *lock, struct thread *me, uint64_t now) {
  me->lend.is_roused = true;
  if (!loan_note_take(lock, me, now))
    queue_note_take(lock, me);
}

void lend_released(struct lock *lock, struct thread *me, uint64_t now, bool will_switch) {
  struct lend_thread *own = &me->lend;
  uint64_t held = me->state == THREAD_HOLDING ? now - me->since : 0;
  bool is_contended = own->has_waited || lock->asker != 0;
  if (!loan_note_release(lock, me, now, will_switch)) {
    is_contended |= lend_has_waiters(&lock->line, 0);
    queue_note_release(lock, me, now, will_switch);
    if (!calm_is_far_off(lock, me, held, now))
      queue_dismiss(lock);
  } else if (own->has_lent) {
    calm_is_far_off(lock, me, held, now);
  }
  if (is_contended)
    lend_settle(&own->habits, &lock->line, lock_interval(lock), now, held);
}

void lend_turned_off(struct lock *lock, uint64_t now) {
  lend_account(&lock->line, lock_interval(lock), now);
  loan_call_in(lock);
  lend_end_hold(&lock->line);
  queue_dismiss(lock);
}

void lend_reset(struct lock *lock) {
  lend_line_init(&lock->line, probe_settings.io_share);
  lock->loan = (struct loan){0};
  lock->is_roused = false;
  lock->sleepers = 0;
  lock->steps = gil_now(); /* past any count of an earlier lock in this place */
}
