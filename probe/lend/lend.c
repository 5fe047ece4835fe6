/* "lend" in an interpreter that knows nothing of it. The rules are the library's (lend_rules.c);
 * the probe has them followed with the two means that it has.
 *
 * - To preempt the holder, a wait returns ETIMEDOUT early, and the interpreter asks for the drop.
 * - To choose the next holder, each waiter sleeps on a word of its own, and a release wakes one of
 *   them, or none.
 *
 * A thread may also find the lock free, and then it takes it whoever was next: the probe hears of
 * that only afterwards, and the rules go on from there.
 *
 * A thread's states, and its moves between them:
 *
 *   IDLE      lend was idle at its last release        (lend_activity.c)
 *   ARRIVED   it has come for the lock                 from IDLE, AWAY, or a keep that was lost
 *     -> ASKING    back from I/O, it asks for a loan   (lend_loan.c)
 *     -> QUEUED    or else it joins the line           (lend_queue.c)
 *     -> ARRIVED   but first it may spare its waker    (feed.c)
 *   ASKING    -> JOINING, once it has spun for the answer
 *   JOINING   -> QUEUED; a thread that is handed one of Python's locks starts here
 *   HOLDING   from ARRIVED, JOINING or QUEUED, whenever the interpreter finds the lock free
 *     -> KEEPING   its release will be short           (lend_keep.c)
 *     -> HOLDING   it will be too short even to note
 *     -> LENDING   a borrower asked
 *     -> YIELDING  a thread in the line asked, while it was computing
 *     -> AWAY      any other release
 *   KEEPING   -> HOLDING, if nobody has had the lock meanwhile
 *   LENDING   -> AWAY, once it has spun for the return; or as YIELDING, if the borrower keeps it
 *   YIELDING  -> PLACED, once it has slept in the line, from its forced switch
 *   PLACED    -> QUEUED, where it stood
 *
 * The interpreter may leave out a forced switch, so the last three can also end as AWAY does.
 */
#include "probe/lend/lend.h"

#include "probe/lend/activity.h"
#include "probe/lend/feed.h"
#include "probe/lend/keep.h"
#include "probe/lend/loan.h"
#include "probe/lend/queue.h"

#include <errno.h>

static void note_hold(struct lock *lock, struct thread *me, uint64_t end, bool is_contended) {
  struct lend_thread *own = &me->lend;
  uint64_t held = end - gil_least(own->held_since, end);
  own->feed.visit += held;
  if (own->state != LEND_AWAY || !loan_is_out(lock))
    extend_activity(lock, me, held, end);
  if (is_contended)
    lend_settle(&own->habits, &lock->line, lock_interval(lock), end, held);
}

/* Its hold ended without it: when it released, if it saw the clock then. Returns whether that cut a
 * long run short, which now goes on. */
static bool note_lost_keep(struct lock *lock, struct thread *me, uint64_t now) {
  struct lend_thread *own = &me->lend;
  bool is_known = own->state == LEND_HOLDING && lock->last_loser == me->id;
  uint64_t end = is_known && lock->keep_lost_at > me->since ? lock->keep_lost_at : me->since;
  own->place.run += end - gil_least(own->held_since, end);
  note_hold(lock, me, end, true);
  own->light_sites = 0; /* one of them may have become slow */
  if (own->place.run < LEND_QUANTUM_NS || now - end >= LEND_QUANTUM_NS)
    return false;
  lend_end_turn(&own->place, lock_interval(lock));
  return true;
}

/* A thread that has only yielded has no more to do than before, and preempts nobody. */
static void begin_run(const struct lock *lock, struct lend_thread *own, enum waking waking,
                      uint64_t now) {
  lend_note_burst(&own->habits, own->place.run);
  if (waking == WOKEN_FOR_WORK)
    lend_forgive(&own->habits);
  else if (own->habits.credit <= 0)
    lend_settle(&own->habits, &lock->line, lock_interval(lock), now, 0);
  enum lend_level level = own->habits.credit > 0 ? LEND_BRIEF : LEND_LONG;
  own->place =
      (struct lend_place){.level = own->yield == YIELD_ONLY ? LEND_TURN : level,
                          .keeps = own->place.keeps && own->place.run < lock_interval(lock),
                          .burst = own->habits.burst};
}

/* It has been handed a lock that the holder will want. Its run goes on, from the head of its level,
 * and the holder's turn is over. */
static void go_first(struct lock *lock, struct lend_thread *own, uint64_t now) {
  if (own->feed.feeder == lock->holder) {
    lend_account(&lock->line, lock_interval(lock), now);
    loan_call_in(lock);
    lock->line.holder_used = lock->line.interval;
  }
  own->place.used = 1;
  own->state = LEND_JOINING;
}

void lend_arrived(struct lock *lock, struct thread *me, uint64_t now) {
  struct lend_thread *own = &me->lend;
  uint64_t absence = now - me->since;
  if ((own->state == LEND_AWAY || own->state == LEND_KEEPING) && !me->was_asked)
    lend_note_absence(&own->absences, absence);
  if (keep_is_own(lock, me) && absence >= LEND_QUANTUM_NS)
    keep_lose(lock, now); /* nobody wanted the lock, but that was no hold */
  if (keep_is_own(lock, me))
    return;

  /* A thread that was made to drop has its place already, and so has one that was asked just as it
   * made a short release. */
  bool goes_on = own->state == LEND_KEEPING || own->state == LEND_HOLDING
                     ? note_lost_keep(lock, me, now)
                     : me->was_forced || (me->was_asked && own->place.run >= LEND_QUANTUM_NS &&
                                          absence < LEND_BRIEF_NS);
  enum waking waking = feed_note_arrival(lock, &own->feed, absence);
  if (waking == WOKEN_WITH_LOCK && lock->is_active) {
    go_first(lock, own, now);
    return;
  }
  if (!goes_on)
    begin_run(lock, own, waking, now);
  own->state = own->state == LEND_PLACED && goes_on ? LEND_QUEUED : LEND_ARRIVED;
}

int lend_wait(struct lock *lock, struct thread *me, uint64_t now) {
  if (me->lend.state != LEND_ARRIVED)
    return queue_wait(lock, me, now);
  uint64_t until = feed_spares_until(lock, &me->lend.feed, me->since, now);
  if (until != 0)
    return queue_defer(lock, me, now, until);
  return loan_ask(lock, me, now) ? ETIMEDOUT : queue_wait(lock, me, now);
}

void lend_taken(struct lock *lock, struct thread *me, uint64_t now) {
  struct lend_thread *own = &me->lend;
  if (keep_is_own(lock, me)) {
    keep_resume(lock, me);
    return;
  }
  keep_lose(lock, now);
  if (!loan_note_take(lock, me, now))
    queue_note_take(lock, me);
  own->is_contended = own->state != LEND_ARRIVED;
  own->held_since = now;
  own->state = LEND_HOLDING;
}

static bool owes_a_yield(const struct lock *lock, struct lend_thread *own) {
  enum yield yield = own->yield;
  if (yield == NO_YIELD)
    return false;
  own->yield = NO_YIELD;
  own->place.yields = true;
  return (lend_next_in_line(&lock->line) || loan_is_taken(lock)) && !keep_outlasts(lock, yield);
}

static bool keeps(struct lock *lock, struct thread *me, uintptr_t site) {
  struct lend_thread *own = &me->lend;
  bool is_loan = loan_is_taken(lock);
  uint64_t expected = lend_expect_absence(&own->absences, site);
  lock->light_keeps = 0;
  if (owes_a_yield(lock, own) || own->state != LEND_HOLDING || lock->asker != 0 ||
      expected >= (is_loan ? LEND_LOAN_COST_NS : queue_cost_of_hand_over(lock, me)))
    return false;
  own->place.keeps = true;
  keep_begin(lock, me);
  if (is_loan)
    lock->loan.borrower_keeps = true;
  else
    queue_note_keep(lock);
  return true;
}

void lend_released(struct lock *lock, struct thread *me, uint64_t now, uintptr_t site,
                   bool will_switch) {
  struct lend_thread *own = &me->lend;
  if (keeps(lock, me, site))
    return;
  if (own->state != LEND_HOLDING) /* it took the lock before lend was active */
    own->held_since = now;
  own->place.run += now - own->held_since;
  own->state = LEND_AWAY;
  bool is_loan = loan_note_release(lock, me, now, will_switch);
  note_hold(lock, me, now,
            own->is_contended || lock->asker != 0 ||
                (!is_loan && lend_has_waiters(&lock->line, 0)));
  if (is_loan)
    return;
  queue_note_release(lock, me, now, will_switch);
  if (now >= lock->idle_at)
    queue_dismiss(lock);
}

bool lend_switch(struct lock *lock, struct thread *me) {
  enum lend_state state = me->lend.state;
  if (state != LEND_LENDING && state != LEND_YIELDING)
    return false;
  pthread_mutex_unlock(lock->parts.switch_mutex);
  if (state == LEND_YIELDING || !loan_await_return(lock, me))
    queue_step_aside(lock, me);
  if (me->lend.state != LEND_PLACED)
    me->lend.state = LEND_AWAY;
  mutex_lock_soon(lock->parts.switch_mutex);
  return state == LEND_YIELDING || lock->last_holder != me->id; /* written under both mutexes */
}

void lend_turned_off(struct lock *lock, uint64_t now) {
  lend_account(&lock->line, lock_interval(lock), now);
  keep_lose(lock, now);
  loan_call_in(lock);
  lend_end_hold(&lock->line);
  queue_dismiss(lock);
}

void lend_reset(struct lock *lock) {
  lend_line_init(&lock->line, LEND_DEFAULT_SHARE);
  lock->serial = 0; /* so it reads its orders, and the share among them */
  lock->loan = (struct loan){0};
  lock->is_active = false;
  lock->keeper = 0;
  lock->keeps = lock->light_keeps = 0;
  lock->watchers = lock->outsiders = 0;
  lock->sleepers = 0;
  lock->steps = gil_now(); /* past any count of an earlier lock in this place */
}
