/* A thread is in the line only while it is inside this file. Once its wait returns, the interpreter
 * may end it without a word, as it does with daemon threads. If it waits again, it has held the
 * mutex all the while, and so it finds the line as it left it and steps back into its place.
 *
 * No sleep is longer than 5 ms or an interval, and a wait has two at most. One that lasts an
 * interval times out as CPython's would. So a lost wake-up costs a moment, and cannot hang the
 * program.
 *
 * A computing thread that is made to drop steps aside: it joins the line from its forced switch,
 * and only then wakes the heir. Otherwise, on one CPU, the heir would be done before it had its
 * place. A thread that was leaving for I/O at that very moment looks the same, and its I/O is put
 * off by that one wait. One that has deleted its thread state has no forced switch, so it neither
 * steps aside nor lends.
 */
#include "probe/lend_queue.h"

#include "probe/lend_loan.h"
#include "probe/plain.h"

#include <errno.h>
#include <sched.h>

#define LONGEST_SLEEP_NS 5000000
#define DRAIN_STEP_NS 100000

struct waiter {
  struct lend_place place; /* first, so that it leads to the waiter */
  uint64_t wakes_at;
  _Atomic unsigned state; /* a futex */
};

enum { AWAKE, ASLEEP, CALLED };

/* Returns the futex to wake, if any. Relaxed: the waiter goes on to take the mutex. */
static _Atomic unsigned *mark_called(struct lend_place *place) {
  struct waiter *waiter = (struct waiter *)place;
  waiter->wakes_at = 0;
  bool sleeps = atomic_exchange_explicit(&waiter->state, CALLED, memory_order_relaxed) == ASLEEP;
  return sleeps ? &waiter->state : NULL;
}

static void wake(_Atomic unsigned *futex) {
  if (futex)
    gil_futex_wake(futex);
}

static void call(struct lend_place *place) {
  wake(mark_called(place));
}

/* How a waiter passes the time until it is called. */
struct manner {
  uint64_t spin_until, sleep_until;
  bool is_polite; /* it lets any other thread that wants its CPU go first */
};

static bool is_called(const struct waiter *waiter) {
  return atomic_load_explicit(&waiter->state, memory_order_relaxed) == CALLED;
}

static void await_call(struct waiter *waiter, struct manner manner) {
  while (manner.spin_until != 0 && !is_called(waiter) && gil_now() < manner.spin_until) {
    if (manner.is_polite)
      sched_yield();
    else
      gil_cpu_relax();
  }
  unsigned awake = AWAKE;
  if (atomic_compare_exchange_strong_explicit(&waiter->state, &awake, ASLEEP, memory_order_relaxed,
                                              memory_order_relaxed))
    gil_futex_wait(&waiter->state, ASLEEP, manner.sleep_until);
  else if (manner.spin_until != 0)
    return;
  if (manner.is_polite && is_called(waiter))
    sched_yield();
}

/* The first of each level keeps the holder's time. */
static uint64_t length_of_sleep(const struct lend_line *line, const struct lend_place *place) {
  bool is_first = TAILQ_FIRST(&line->queue[place->level]) == place;
  uint64_t left = is_first && line->holder != LEND_NOBODY ? lend_time_left(line) : 0;
  return gil_least(left > 0 ? left : line->interval, LONGEST_SLEEP_NS);
}

/* Whether I/O has lately shared a CPU with a computing thread. */
static bool is_crowded(const struct lock *lock) {
  return lock->line.now - lock->crowded_at < 2 * lock->line.interval;
}

/* Linux may queue a waking thread behind a computing one that has just woken itself, and leave it
 * there for milliseconds, even beside an idle CPU. So a computing thread that makes way for brief
 * ones is polite, and the first of them keeps its CPU for a quantum, out of their way. Otherwise
 * only a thread that has asked, and is next, spins for the answer. Nobody spins on the holder's
 * CPU. */
static struct manner manner_of(struct lock *lock, struct thread *me,
                               const struct lend_place *place) {
  const struct lend_line *line = &lock->line;
  struct manner manner = {.sleep_until = line->now + length_of_sleep(line, place)};
  bool shares_cpu = lock->loan.holder_cpu == (int16_t)sched_getcpu();
  if (lock->asker == me->id && lock->holder != 0) {
    if (shares_cpu && place->level < line->holder)
      lock->crowded_at = line->now;
    if (!shares_cpu && !me->lend.has_spun && lend_next_in_line(line) == place)
      manner.spin_until = line->now + LEND_BRIEF_NS;
    me->lend.has_spun = true;
  } else if (place->level != LEND_BRIEF) {
    const struct lend_place *heir = line->heir;
    enum lend_level user = line->holder == LEND_NOBODY && heir ? heir->level : line->holder;
    bool is_first = TAILQ_FIRST(&line->queue[place->level]) == place;
    manner.is_polite = user < place->level || (shares_cpu && is_crowded(lock));
    if (line->holder == LEND_NOBODY) /* it is stepping aside, perhaps for one on this CPU */
      shares_cpu = line->now - lock->crowded_at < LEND_QUANTUM_NS;
    if (user < place->level && is_first && !shares_cpu)
      manner.spin_until = gil_least(line->now + LEND_QUANTUM_NS, manner.sleep_until);
  }
  return manner;
}

static void doze(struct lock *lock, struct thread *me, struct waiter *waiter,
                 _Atomic unsigned *to_wake) {
  struct lend_line *line = &lock->line;
  struct manner manner = manner_of(lock, me, &waiter->place);
  if (line->heir == &waiter->place) /* it came too late */
    line->heir = NULL;
  waiter->wakes_at = manner.sleep_until;
  atomic_store_explicit(&waiter->state, AWAKE, memory_order_relaxed); /* ordered by the mutex */

  lock->sleepers++;
  pthread_mutex_unlock(lock->parts.mutex);
  wake(to_wake);
  await_call(waiter, manner);
  if (manner.spin_until != 0)
    mutex_lock_soon(lock->parts.mutex);
  else
    pthread_mutex_lock(lock->parts.mutex);
  lock->sleepers--;
  lend_account(line, lock_interval(lock), gil_now());
}

/* Once the wait returns, the interpreter takes a free lock, whoever it was meant for. */
static bool is_meant_for_another(const struct lock *lock, const struct waiter *waiter) {
  const struct lend_line *line = &lock->line;
  if (lock->holder != 0)
    return false;
  return loan_is_out(lock) ? lend_time_left(line) > 0
                           : line->heir && !lend_may_take(line, &waiter->place);
}

static void sleep_in_line(struct lock *lock, struct thread *me, struct waiter *waiter,
                          _Atomic unsigned *to_wake) {
  doze(lock, me, waiter, to_wake);
  if (is_meant_for_another(lock, waiter))
    doze(lock, me, waiter, NULL);
}

static bool holder_is_due(struct lock *lock) {
  if (loan_is_out(lock) && lend_time_left(&lock->line) == 0)
    loan_call_in(lock);
  return lock->line.holder != LEND_NOBODY && lend_time_left(&lock->line) == 0;
}

static void step_in(struct lock *lock, struct thread *me, struct waiter *waiter) {
  struct lend_thread *own = &me->lend;
  waiter->place = own->place;
  if (own->has_joined && (!own->ahead || (own->left == lock && own->left_at_step == lock->steps))) {
    lend_resume(&lock->line, &waiter->place, own->ahead);
  } else {
    loan_call_in(lock);
    lend_join(&lock->line, &waiter->place);
  }
  own->has_joined = true;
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
  if (me->lend.feeder == 0 && (waiter.place.level != LEND_BRIEF || line->resting[LEND_BRIEF]))
    me->wait.brief = false; /* it has had its share, so this is contention and no convoy */
  bool defers = me->lend.feeder == lock->holder && now - me->since < line->interval;
  bool times_out = holder_is_due(lock) && !defers && lock->asker == 0 && lock->holder != 0;
  if (!times_out) {
    sleep_in_line(lock, me, &waiter, NULL);
    /* A request that is still unanswered may have been lost, so it is made again. */
    uint64_t slept = line->now - now;
    times_out = slept >= line->interval || (slept >= LONGEST_SLEEP_NS && lock->asker != 0);
  }
  step_out(lock, me, &waiter);
  errno = saved_errno;
  return times_out ? ETIMEDOUT : 0;
}

/* A brief holder is trusted to leave by itself, unless its habits say otherwise. A taker of turns
 * wakes within an interval anyway. */
static void wake_timekeeper(struct lend_line *line) {
  struct lend_place *next = lend_next_in_line(line);
  if (!next || next->level == LEND_TURN ||
      (line->holder == LEND_BRIEF &&
       line->holder_burst <= lend_patience(line, line->interval, line->holder_burst)))
    return;
  if (((struct waiter *)next)->wakes_at > line->now + lend_time_left(line) + LEND_QUANTUM_NS)
    call(next);
}

void queue_note_take(struct lock *lock, const struct thread *me) {
  struct lend_line *line = &lock->line;
  struct lend_place place = me->lend.place;
  bool jumped_the_line = !me->lend.has_joined && line->queued[place.level] > 0;
  if (me->was_forced && place.used == 0 && jumped_the_line) /* it has had its turn */
    place.used = line->interval;
  lend_begin_hold(line, &place);
  loan_offer(lock);
  wake_timekeeper(line);
}

void queue_note_release(struct lock *lock, struct thread *me, uint64_t now, bool will_switch) {
  struct lend_line *line = &lock->line;
  lend_end_hold(line);
  struct lend_place *next = lend_next_in_line(line);
  uint64_t promptly = is_crowded(lock) ? LEND_QUANTUM_NS : LEND_ASK_NS;
  me->lend.steps_aside = next && lock->parts.are_static && will_switch &&
                         now - lock->asked_at < promptly &&
                         me->burst_ns + (now - me->since) >= LEND_QUANTUM_NS;
  if (next)
    lend_name_heir(line, next);
  if (next && !me->lend.steps_aside)
    call(next);
}

void queue_step_aside(struct lock *lock, struct thread *me) {
  struct lend_line *line = &lock->line;
  struct waiter waiter = {0};
  int saved_errno = errno;
  me->lend.steps_aside = me->lend.has_joined = false;
  pthread_mutex_unlock(lock->parts.switch_mutex);
  pthread_mutex_lock(lock->parts.mutex);
  if (lock->is_roused && line->heir) {
    lend_account(line, lock_interval(lock), gil_now());
    step_in(lock, me, &waiter);
    sleep_in_line(lock, me, &waiter, mark_called(line->heir));
    step_out(lock, me, &waiter);
    me->lend.keeps_place = true;
  }
  pthread_mutex_unlock(lock->parts.mutex);
  pthread_mutex_lock(lock->parts.switch_mutex);
  errno = saved_errno;
}

void queue_dismiss(struct lock *lock) {
  struct lend_place *place;
  lock->is_roused = false;
  lock->line.heir = NULL;
  for (int level = 0; level < LEND_LEVELS; level++)
    TAILQ_FOREACH(place, &lock->line.queue[level], link)
      call(place);
}

void queue_drain(struct lock *lock) {
  uint64_t until = gil_now() + (uint64_t)3 * LONGEST_SLEEP_NS;
  while (lock->sleepers > 0 && gil_now() < until)
    plain_sleep(DRAIN_STEP_NS);
}
