/* The protocol of "lend", in an interpreter that knows nothing of it. It carries out what the
 * scheduler decides (scheduler.c), with the two means that the probe has.
 *
 * - To preempt the holder, a wait returns ETIMEDOUT early, and the interpreter asks for the drop.
 * - To choose the next holder, each waiter sleeps on a word of its own, and a release calls one of
 *   them, or none.
 *
 * It is safe whatever is decided.
 *
 * - The interpreter alone grants the lock. A thread that finds it free takes it, whoever was next,
 *   and the scheduler goes on from there.
 * - Every wait returns within 20 ms, so a lost call costs a moment.
 * - A holder that the scheduler has forgotten is asked to drop after a second.
 * - A thread is in the line only while it is inside wait.c. Once its wait returns, the
 *   interpreter may end it without a word, as it does with daemon threads.
 *
 * A preempted thread steps aside: it joins the line from its forced switch, and only then calls the
 * next. Otherwise, on one CPU, that one would be done before it had its place. A thread that was
 * leaving for I/O at that very moment looks the same. Its I/O is put off by that one wait, and the
 * thread behind it sleeps on until its timer.
 */
#include "probe/lend/lend.h"

#include "probe/host/host.h"
#include "probe/lend/activity.h"
#include "probe/lend/own.h"
#include "probe/lend/sleep.h"
#include "probe/lend/wait.h"
#include "probe/lend/wakers.h"

THREAD_LOCAL struct own this_own;

static struct lend_place end_hold(struct lend *lend) {
  lend->streak.left = 0;
  return scheduler_release(&lend->scheduler);
}

/* ---- Arriving ---- */

static bool is_own_keep(const struct lend *lend, const struct own *own) {
  return own->state == KEEPING && lend->scheduler.is_kept && lend->streak.keeper == thread_token();
}

static struct own *own_of(const struct lend *lend) {
  struct own *own = &this_own;
  if (own->active_since != lend->active_since) {
    own->active_since = lend->active_since;
    own->state = AWAY;
    own->was_asked = true; /* so its absence says nothing */
    own->was_short = false;
    own->waiter.place = (struct lend_place){0};
  }
  return own;
}

/* A lock of Python's that several threads want goes to a sleeper, who lacks the GIL. The holder
 * soon wants the lock again and has to sleep, and so they go round, with a hand-over for each use.
 * That ends if each thread that is handed the lock gets the GIL at once. */
static void go_first(struct lend *lend, struct own *own, uint32_t waker) {
  struct lend_line *line = &lend->scheduler.line;
  lend_go_first(line, &own->waiter.place);
  if (waker == lend->lock->holder)
    line->holder.used = line->interval;
}

static void begin_run(struct own *own, uint32_t waker) {
  own->consumer.visit += own->waiter.place.run;
  own->waiter.place.was_long &= waker == 0; /* a new job says little about the last */
  own->waiter.yields = false;
  lend_begin_run(&own->waiter.place);
}

/* It has come for the lock, held or not. Only now does it show whether its run goes on. */
static void arrive(struct lend *lend, struct own *own, const struct thread *me, uint64_t now) {
  uint64_t absence = now - own->released_at;
  bool goes_on = me->was_forced || own->was_short || own->state == HOLDING;
  own->is_switch_missing |= own->state == STEPPING_ASIDE;
  if (own->state != HOLDING && !own->was_asked)
    lend_note_absence(&own->absences, absence);
  if (is_own_keep(lend, own)) {
    if (absence < LEND_QUANTUM_NS)
      return;
    goes_on = false; /* nobody wanted the lock, but that was no hold */
  } else if (own->state == KEEPING || own->state == HOLDING) { /* another thread took it */
    own->streak_sites = 0;
    lend_end_turn(&own->waiter.place);
  }
  struct waking waking = wakers_take();
  bool has_lock = waking.is_lock && absence <= lock_interval(lend->lock);
  own->consumer.producer = has_lock ? 0 : waking.waker;
  if (has_lock)
    go_first(lend, own, waking.waker);
  else if (!goes_on)
    begin_run(own, waking.waker);
  own->waiter.yields |= own->yield != NO_YIELD;
  if (own->yield == YIELD_ONLY) /* it has no more to do than before, and preempts nobody */
    own->waiter.place.level = LEND_COMPUTING;
  own->state = WAITING;
}

/* ---- Waiting ---- */

int lend_wait(struct lend *lend, const struct thread *me, uint64_t now) {
  struct own *own = own_of(lend);
  if (own->state != WAITING) { /* or else it has just left the line, and must not be missed there */
    wait_account(lend, now);
    arrive(lend, own, me, now);
  }
  if (own->consumer.producer == lend->lock->holder &&
      lend->scheduler.line.holder.level != LEND_BRIEF) {
    uint64_t until = consumer_spares_until(&own->consumer, &lend->consumed_at, me->since,
                                           lock_interval(lend->lock), now);
    if (until != 0)
      return wait_for_more_items(lend, until);
  }
  return wait_in_line(lend, &own->waiter);
}

int lend_await_answer(struct lend *lend) {
  struct own *own = &this_own;
  own->waiter.asked_at = lend->scheduler.line.now;
  return wait_in_line(lend, &own->waiter);
}

/* ---- Holding ---- */

static void resume(struct lend *lend, struct own *own) {
  const struct lend_absences *absences = &own->absences;
  uint64_t site = UINT64_C(1) << absences->slot;
  bool may_go_on = !scheduler_must_yield(&lend->scheduler, own->yield);
  bool is_quick = may_go_on && lend_mean_absence(absences, absences->slot) < LEND_LOAN_COST_NS;
  own->waiter.yields |= own->yield != NO_YIELD;
  own->streak_sites = is_quick ? own->streak_sites | site : own->streak_sites & ~site;
  if (absences->was_short && may_go_on && !lend->lock->parts.can_be_off) {
    lend->streak.left = STREAK_LENGTH;
    lend->streak.sites = own->streak_sites;
  }
  lend->scheduler.is_kept = false;
}

void lend_taken(struct lend *lend, const struct thread *me, uint64_t now) {
  if (lend_resume_quickly(lend))
    return;
  struct own *own = own_of(lend);
  if (own->state != WAITING)
    arrive(lend, own, me, now);
  if (own->state == KEEPING) {
    resume(lend, own);
  } else {
    wait_account(lend, now);
    lend->streak.left = 0;
    own->waiter.cpu = host_cpu();
    sleep_call(scheduler_take(&lend->scheduler, &own->waiter));
  }
  own->state = HOLDING;
}

/* A lender touches the GIL again after another thread has had it, so the GIL has to be there still.
 * An answer that was slow to come was most likely a release for I/O. */
static bool steps_aside(const struct lend *lend, const struct own *own, uint64_t now) {
  return lend->lock->parts.are_static && !own->is_switch_missing &&
         own->waiter.place.level != LEND_BRIEF && now - lend->lock->asked_at < LEND_QUANTUM_NS;
}

static void follow_activity(struct lend *lend, const struct own *own, bool yields, uint64_t now) {
  uint64_t run = lend->scheduler.line.holder.run;
  if (yields)
    lend->active_until = activity_shorten(lend->active_until);
  else if (run >= LEND_QUANTUM_NS)
    lend->active_until = activity_extend(lend->active_until, run - own->waiter.place.run, now);
}

static void keep(struct lend *lend, struct own *own) {
  own->waiter.place = lend->scheduler.line.holder;
  own->state = KEEPING;
  lend->streak = (struct streak){.keeper = thread_token()};
  sleep_call(scheduler_keep(&lend->scheduler));
}

static void let_go(struct lend *lend, struct own *own, uint64_t now, bool will_switch) {
  own->waiter.place = end_hold(lend);
  if (!own->was_asked)
    lend_end_turn(&own->waiter.place);
  own->state = will_switch && steps_aside(lend, own, now) ? STEPPING_ASIDE : AWAY;
  if (now >= lend->active_until)
    lend_stop(lend, now);
  else if (own->state == AWAY)
    sleep_call(scheduler_pass_on(&lend->scheduler));
}

void lend_released(struct lend *lend, uint64_t now, uintptr_t site, bool will_switch) {
  struct scheduler *scheduler = &lend->scheduler;
  struct own *own = own_of(lend);
  if (scheduler->line.holder.level == LEND_NOBODY || /* a take that the probe missed */
      lend_keep_quickly(lend, site))
    return;
  wait_account(lend, now);
  bool yields = scheduler_must_yield(scheduler, own->yield);
  follow_activity(lend, own, yields, now);
  own->yield = NO_YIELD;
  own->released_at = now;
  own->was_asked = lend->lock->asker != 0;
  own->was_short = scheduler_is_short(scheduler, lend_expect_absence(&own->absences, site));
  if (own->was_short && !own->was_asked)
    lend_note_short_releases(&scheduler->line.holder, 1);
  if (own->was_short && !own->was_asked && !yields)
    keep(lend, own);
  else
    let_go(lend, own, now, will_switch);
}

bool lend_switch(struct lend *lend) {
  const struct lock_parts *parts = &lend->lock->parts;
  struct own *own = &this_own;
  own->is_switch_missing = false;
  if (own->state != STEPPING_ASIDE)
    return false;
  own->state = AWAY;
  pthread_mutex_unlock(parts->switch_mutex);
  mutex_lock_soon(parts->mutex);
  if (lend->lock->is_active && own->active_since == lend->active_since)
    wait_aside(lend, &own->waiter);
  pthread_mutex_unlock(parts->mutex);
  mutex_lock_soon(parts->switch_mutex);
  return true;
}

/* ---- Streaks: keeps that read no clock, and signal nobody ---- */

bool lend_keep_quickly(struct lend *lend, uintptr_t site) {
  struct streak *streak = &lend->streak;
  if (streak->left <= 1 || !(streak->sites >> lend_slot_of(site, true) & 1) ||
      lend->lock->asker != 0 || lend->outsiders != 0 || !lend->scheduler.line.holder.keeps)
    return false;
  streak->left--;
  streak->keeps++;
  lend->scheduler.is_kept = true;
  return true;
}

bool lend_resume_quickly(struct lend *lend) {
  if (lend->streak.left == 0 || lend->streak.keeper != thread_token())
    return false;
  lend->scheduler.is_kept = false;
  return true;
}

/* The probe hears of a yield only after its release, so it is the next release that gives way. */
void lend_note_yield(enum yield yield) {
  this_own.yield = yield;
  activity_note_yield();
}

/* ---- Starting and stopping ---- */

void lend_reset(struct lend *lend, struct lock *lock) {
  *lend = (struct lend){.lock = lock};
  scheduler_init(&lend->scheduler, host.has_quota);
  lock->is_active = false;
  lock->serial = 0; /* so it reads its orders, and the share among them */
}

void lend_set_share(struct lend *lend, unsigned io_share) {
  lend->scheduler.line.io_share = io_share;
}

void lend_start(struct lend *lend, uint64_t now) {
  lend->lock->is_active = true;
  lend->active_since = now;
  lend->active_until = now + LEAST_ACTIVE_NS;
}

void lend_stop(struct lend *lend, uint64_t now) {
  struct lend_place *place;
  wait_account(lend, now);
  end_hold(lend);
  lend->lock->is_active = false;
  for (enum lend_level level = 0; level < LEND_LEVELS; level++)
    TAILQ_FOREACH(place, &lend->scheduler.line.queue[level].places, link)
      sleep_call((struct waiter *)place);
}
