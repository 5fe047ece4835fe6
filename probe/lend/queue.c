/* A thread is in the line only while it is inside this file. Once its wait returns, the interpreter
 * may end it without a word, as it does with daemon threads. If it waits again, it has held the
 * mutex all the while, and so it finds the line as it left it and steps back into its place.
 *
 * No sleep is longer than 15 ms, most are cut at 5 ms or an interval, and a wait has two at most,
 * unless the holder is seen to come and go meanwhile. One that lasts an interval times out as
 * CPython's would. So a lost wake-up costs a moment, and cannot hang the program.
 *
 * A computing thread that is made to drop steps aside: it joins the line from its forced switch,
 * and only then wakes the heir. Otherwise, on one CPU, the heir would be done before it had its
 * place. A thread that was leaving for I/O at that very moment looks the same, and its I/O is put
 * off by that one wait. One that has deleted its thread state has no forced switch, so it neither
 * steps aside nor lends.
 */
#include "probe/lend/queue.h"

#include "probe/host/host.h"
#include "probe/host/plain.h"
#include "probe/lend/keep.h"
#include "probe/lend/loan.h"
#include "probe/lend/waiter.h"

#include <errno.h>

#define DRAIN_STEP_NS 100000

/* Whoever wakes beside a keeper meets it in the mutex, and puts it to sleep. So those further back
 * sleep on. Each is called as it comes to the front. */
#define FAR_SLEEP_NS ((uint64_t)3 * LONGEST_SLEEP_NS)

/* While keepers stay away this often, a watcher who sleeps would leave a CPU idle for too long. */
#define CLOSE_WATCH_NS ((uint64_t)2 * LEND_QUANTUM_NS)

static bool is_first(const struct lend_line *line, const struct lend_place *place) {
  const struct lend_place *ahead = TAILQ_PREV(place, lend_queue, link);
  return !ahead || (ahead == line->heir && !TAILQ_PREV(ahead, lend_queue, link));
}

static bool may_be_kept(const struct lend_line *line) {
  return line->holder != LEND_NOBODY ? line->holder_keeps : line->heir && line->heir->keeps;
}

/* The first of each level keeps the time of the holder, or of the heir. A brief waiter also wakes
 * when all those ahead of it should be done, since any of them may turn out to compute. */
static uint64_t length_of_sleep(const struct lend_line *line, const struct lend_place *place) {
  uint64_t left = 0;
  if (place->level == LEND_LONG && may_be_kept(line) && !is_first(line, place) &&
      line->queued[LEND_BRIEF] == 0)
    return FAR_SLEEP_NS;
  if (line->holder != LEND_NOBODY && is_first(line, place))
    left = lend_time_left(line);
  else if (line->heir && line->heir->level < place->level && is_first(line, place))
    left = lend_allowance(line, line->heir->level);
  bool is_behind_brief = line->holder == LEND_BRIEF || line->queued[LEND_BRIEF] > 1;
  if (left == 0 && place->level == LEND_BRIEF && is_behind_brief && !line->resting[LEND_BRIEF])
    left = gil_least((uint64_t)line->queued[LEND_BRIEF] * LEND_QUANTUM_NS, line->interval);
  return gil_least(left > 0 ? left : line->interval, LONGEST_SLEEP_NS);
}

/* If it is likely to be needed, that saves the keeper from waking it for the purpose. */
static bool is_to_watch(const struct lock *lock, const struct lend_place *place) {
  const struct lend_line *line = &lock->line;
  return (may_be_kept(line) && is_first(line, place)) || (keep_is_on(lock) && lock->watchers == 0);
}

/* Whether I/O has lately shared a CPU with a computing thread. */
static bool is_crowded(const struct lock *lock) {
  return lock->line.now - lock->crowded_at < 2 * lock->line.interval;
}

/* Linux may queue a waking thread behind a computing one that has just woken itself, and leave it
 * there for milliseconds, even beside an idle CPU. So the first computing thread that makes way for
 * brief ones keeps its CPU for a quantum, out of their way. Otherwise
 * only a thread that has asked, and is next, spins for the answer, and one that watches closely.
 * Nobody spins on the holder's CPU. */
static struct manner manner_of(struct lock *lock, const struct thread *me,
                               const struct lend_place *place) {
  const struct lend_line *line = &lock->line;
  struct manner manner = {.sleep_until = line->now + length_of_sleep(line, place),
                          .holder_cpu = lock->loan.holder_cpu};
  if (is_to_watch(lock, place))
    manner.look_every = lend_time_to_look(line->now - lock->stayed_away_at);
  bool shares_cpu = lock->loan.holder_cpu == host_cpu();
  if (lock->asker == me->id && lock->holder != 0) {
    if (shares_cpu && place->level < line->holder)
      lock->crowded_at = line->now;
    if (!shares_cpu && line->now < lock->asked_at + LEND_BRIEF_NS &&
        lend_next_in_line(line) == place)
      manner.spin_until = lock->asked_at + LEND_BRIEF_NS;
  } else if (place->level != LEND_BRIEF) {
    const struct lend_place *heir = line->heir;
    enum lend_level user = line->holder == LEND_NOBODY && heir ? heir->level : line->holder;
    if (line->holder == LEND_NOBODY) /* it is stepping aside, perhaps for one on this CPU */
      shares_cpu = line->now - lock->crowded_at < LEND_QUANTUM_NS;
    if (user < place->level && is_first(line, place) && !shares_cpu)
      manner.spin_until = gil_least(line->now + LEND_QUANTUM_NS, manner.sleep_until);
  }
  if (manner.look_every != 0 && !shares_cpu && manner.spin_until == 0 &&
      line->now < lock->close_watch_until)
    manner.spin_until = gil_least(lock->close_watch_until, manner.sleep_until);
  return manner;
}

/* Ends the hold. Returns the heir, who is yet to be called, or NULL. */
static struct lend_place *pass_on(struct lend_line *line) {
  lend_end_hold(line);
  struct lend_place *next = lend_next_in_line(line);
  if (next)
    lend_name_heir(line, next);
  return next;
}

static void doze(struct lock *lock, const struct thread *me, struct waiter *waiter, uint64_t until,
                 _Atomic unsigned *to_wake) {
  struct lend_line *line = &lock->line;
  if (line->heir == &waiter->place) /* it came too late */
    line->heir = NULL;
  struct manner manner = manner_of(lock, me, &waiter->place);
  if (until != 0)
    manner = (struct manner){.sleep_until = gil_least(until, line->now + LONGEST_SLEEP_NS),
                             .look_every = manner.look_every,
                             .holder_cpu = manner.holder_cpu};
  gil_assert(manner.sleep_until <= line->now + FAR_SLEEP_NS);
  gil_assert(manner.spin_until <= line->now + CLOSE_WATCH_NS);
  bool keeper_stays_away = waiter_sleep(lock, waiter, manner, to_wake);
  lend_account(line, lock_interval(lock), gil_now());
  if (keeper_stays_away) {
    if (line->now - lock->stayed_away_at < CLOSE_WATCH_NS)
      lock->close_watch_until = line->now + CLOSE_WATCH_NS;
    lock->stayed_away_at = line->now;
    keep_lose(lock, line->now);
    loan_call_in(lock);
    waiter_call(pass_on(line));
  }
}

/* Once the wait returns, the interpreter takes a free lock, whoever it was meant for. */
static bool is_meant_for_another(const struct lock *lock, const struct waiter *waiter) {
  const struct lend_line *line = &lock->line;
  if (lock->holder != 0 || !lock->is_active)
    return false;
  if (loan_is_out(lock))
    return lend_time_left(line) > 0;
  if (keep_is_on(lock))
    return lend_time_left(line) > 0 || lend_next_in_line(line) != &waiter->place;
  return line->heir && !lend_may_take(line, &waiter->place);
}

static void sleep_in_line(struct lock *lock, const struct thread *me, struct waiter *waiter,
                          _Atomic unsigned *to_wake) {
  doze(lock, me, waiter, 0, to_wake);
  for (int dozes = 1; is_meant_for_another(lock, waiter) && (dozes < 2 || keep_is_on(lock));
       dozes++)
    doze(lock, me, waiter, 0, NULL);
}

static bool holder_is_due(struct lock *lock) {
  if (loan_is_out(lock) && lend_time_left(&lock->line) == 0)
    loan_call_in(lock);
  return lock->line.holder != LEND_NOBODY && lend_time_left(&lock->line) == 0;
}

static void step_in(struct lock *lock, struct thread *me, struct waiter *waiter) {
  struct lend_thread *own = &me->lend;
  waiter->place = own->place;
  if (own->state == LEND_QUEUED &&
      (!own->ahead || (own->left == lock && own->left_at_step == lock->steps))) {
    lend_resume(&lock->line, &waiter->place, own->ahead);
  } else {
    loan_call_in(lock);
    lend_join(&lock->line, &waiter->place);
  }
  own->state = LEND_QUEUED;
}

static void step_out(struct lock *lock, struct thread *me, struct waiter *waiter) {
  me->lend.place = waiter->place;
  me->lend.ahead = TAILQ_PREV(&waiter->place, lend_queue, link);
  me->lend.left = lock;
  me->lend.left_at_step = ++lock->steps;
  lend_leave(&lock->line, &waiter->place);
}

int queue_wait(struct lock *lock, struct thread *me, uint64_t now) {
  struct lend_line *line = &lock->line;
  struct waiter waiter = {0};
  int saved_errno = errno;
  lend_account(line, lock_interval(lock), now);
  step_in(lock, me, &waiter);
  bool rests = waiter.place.level != LEND_TURN && line->resting[waiter.place.level];
  if (waiter.place.level != LEND_BRIEF || rests)
    me->wait.brief = false; /* it has had its share, so this is contention and no convoy */
  bool times_out = holder_is_due(lock) && lock->asker == 0 && lock->holder != 0;
  if (!times_out) {
    sleep_in_line(lock, me, &waiter, NULL);
    /* A request that is still unanswered may have been lost, so it is made again. */
    uint64_t slept = line->now - now;
    times_out =
        (slept >= line->interval && !rests) || (slept >= LONGEST_SLEEP_NS && lock->asker != 0);
  }
  step_out(lock, me, &waiter);
  errno = saved_errno;
  return times_out ? ETIMEDOUT : 0;
}

/* It stands last, so that it gets the lock if nobody else wants it, and is never due. */
int queue_defer(struct lock *lock, const struct thread *me, uint64_t now, uint64_t until) {
  struct waiter waiter = {.place.level = LEND_TURN};
  int saved_errno = errno;
  lend_account(&lock->line, lock_interval(lock), now);
  lend_join(&lock->line, &waiter.place);
  do
    doze(lock, me, &waiter, until, NULL);
  while (keep_is_on(lock) && lock->line.now < until);
  lock->steps++;
  lend_leave(&lock->line, &waiter.place);
  errno = saved_errno;
  return 0;
}

/* A brief holder is trusted to leave by itself, unless its habits say otherwise. A taker of turns
 * wakes within an interval anyway. */
static void wake_timekeeper(struct lend_line *line) {
  struct lend_place *next = lend_next_in_line(line);
  if (!next || next->level == LEND_TURN ||
      (line->holder == LEND_BRIEF &&
       line->holder_burst <=
           lend_patience(line, line->interval, line->holder_burst, line->holder_keeps)))
    return;
  if (((struct waiter *)next)->wakes_at > line->now + lend_time_left(line) + LEND_QUANTUM_NS)
    waiter_call(next);
}

void queue_note_take(struct lock *lock, const struct thread *me) {
  struct lend_line *line = &lock->line;
  struct lend_place place = me->lend.place;
  gil_assert(!loan_is_out(lock));
  bool jumped_the_line = me->lend.state != LEND_QUEUED && line->queued[place.level] > 0;
  if (me->was_forced && place.used == 0 && jumped_the_line) /* it has had its turn */
    place.used = line->interval;
  lend_begin_hold(line, &place);
  loan_offer(lock);
  wake_timekeeper(line);
}

uint64_t queue_cost_of_hand_over(const struct lock *lock, const struct thread *me) {
  const struct lend_place *next = lend_next_in_line(&lock->line);
  return next && next->level <= me->lend.place.level ? LEND_WAKE_COST_NS : LEND_LOAN_COST_NS;
}

void queue_note_keep(struct lock *lock) {
  lock->line.holder_keeps = true;
  if (!keep_is_watched(lock))
    waiter_call(lend_next_in_line(&lock->line));
}

/* An heir that was called before may be waiting for a CPU, while another CPU has nothing to do. One
 * who may pass it is then called too. */
static struct lend_place *first_asleep(struct lend_place *heir) {
  struct lend_place *place = heir;
  while (place && place->level == LEND_BRIEF && ((struct waiter *)place)->wakes_at == 0)
    place = TAILQ_NEXT(place, link);
  return place;
}

void queue_note_release(struct lock *lock, struct thread *me, uint64_t now, bool will_switch) {
  struct lend_place *heir = pass_on(&lock->line);
  uint64_t promptly = is_crowded(lock) ? LEND_QUANTUM_NS : LEND_ASK_NS;
  if (heir && lock->parts.are_static && will_switch && now - lock->asked_at < promptly &&
      me->lend.place.run >= LEND_QUANTUM_NS)
    me->lend.state = LEND_YIELDING;
  else
    waiter_call(first_asleep(heir));
}

void queue_step_aside(struct lock *lock, struct thread *me) {
  struct lend_line *line = &lock->line;
  struct waiter waiter = {0};
  int saved_errno = errno;
  mutex_lock_soon(lock->parts.mutex);
  bool lends = me->lend.state == LEND_LENDING;
  if (lock->is_active &&
      (lends ? loan_is_taken(lock) && lock->loan.borrower_keeps : !!line->heir)) {
    lend_account(line, lock_interval(lock), gil_now());
    step_in(lock, me, &waiter);
    sleep_in_line(lock, me, &waiter, line->heir ? waiter_mark_called(line->heir) : NULL);
    step_out(lock, me, &waiter);
    me->lend.state = LEND_PLACED;
  }
  pthread_mutex_unlock(lock->parts.mutex);
  errno = saved_errno;
}

void queue_dismiss(struct lock *lock) {
  struct lend_place *place;
  lock->is_active = false;
  lock->line.heir = NULL;
  for (int level = 0; level < LEND_LEVELS; level++)
    TAILQ_FOREACH(place, &lock->line.queue[level], link)
      waiter_call(place);
}

void queue_drain(struct lock *lock) {
  uint64_t until = gil_now() + FAR_SLEEP_NS + LONGEST_SLEEP_NS;
  while (lock->sleepers > 0 && gil_now() < until)
    plain_sleep(DRAIN_STEP_NS);
}
