/* The queue of "lend": where threads sleep, and who is next.
 *
 * The best level goes first and preempts the others; a preempted thread keeps its place and the
 * rest of its slice. A level that has got an interval ahead of those waiting below it rests until
 * they have caught up. So a level may have half of the time, and a thread at LEND_LONG no more than
 * a computing thread gets.
 *
 * The lock is not handed to a sleeper, who might not run for a long while. It is left free and an
 * heir is woken; until the heir arrives, a thread of a better level may slip in. On one CPU that
 * lets an echo finish its send and its recv without a switch between them.
 *
 * While the lock is held, the waiter who is next keeps the time.
 */
#include "gil/policy/lend.h"

/* Relaxed: under the mutex, with LEND_QUEUED set or by the holder, nobody else writes the word. */
static unsigned read_word(const struct lend_lock *lock) {
  return atomic_load_explicit(&lock->word, memory_order_relaxed);
}

static enum lend_level level_of(unsigned word) {
  return (enum lend_level)(word >> LEND_LEVEL_SHIFT);
}

static bool waiters_from(const struct lend_lock *lock, int level) {
  for (; level < LEND_LEVELS; level++)
    if (!TAILQ_EMPTY(&lock->queue[level]))
      return true;
  return false;
}

/* Release: once LEND_QUEUED is clear, the next holder may come without taking the mutex. */
static void write_word(struct lend_lock *lock, unsigned word) {
  atomic_store_explicit(&lock->word, word | (waiters_from(lock, 0) ? LEND_QUEUED : 0),
                        memory_order_release);
}

/* How much time below a level pays off a unit of its debt. */
static uint64_t price(const struct lend_lock *lock, int level) {
  unsigned takers = atomic_load_explicit(&lock->at_level[LEND_TURN], memory_order_relaxed);
  unsigned longs = atomic_load_explicit(&lock->at_level[LEND_LONG], memory_order_relaxed);
  return level == LEND_LONG && takers > longs ? takers / (longs > 0 ? longs : 1) : 1;
}

/* Books the time since the last change to the level that had the lock, or was waking up for it.
 * Time when nobody was queued only pays off debts. */
static void account(convoy_gil_t *gil, uint64_t now) {
  struct lend_lock *lock = gil_state(gil);
  uint64_t spent = now - lock->accounted_until;
  lock->accounted_until = now;

  unsigned word = read_word(lock);
  int user = LEND_TURN;
  if (lock->heir) {
    user = (int)lock->heir->level;
  } else if (word & LEND_QUEUED) {
    user = (int)level_of(word);
    lock->holder_used += spent;
  }

  for (int level = 0; level < LEND_TURN; level++) /* the interval may have been shortened */
    lock->debt[level] = gil_least(lock->debt[level], gil_interval(gil));
  for (int level = 0; level < user; level++) {
    uint64_t paid = spent / price(lock, level);
    lock->debt[level] = lock->debt[level] > paid ? lock->debt[level] - paid : 0;
    if (lock->debt[level] == 0)
      lock->resting[level] = false;
  }
  if (user < LEND_TURN && waiters_from(lock, user + 1)) {
    lock->debt[user] += spent;
    if (lock->debt[user] >= gil_interval(gil)) {
      lock->debt[user] = gil_interval(gil);
      lock->resting[user] = true;
    }
  }
}

static bool must_rest(const struct lend_lock *lock, int level) {
  return level < LEND_TURN && lock->resting[level] && waiters_from(lock, level + 1);
}

static struct lend_thread *next_in_line(const struct lend_lock *lock) {
  for (int level = 0; level < LEND_LEVELS; level++)
    if (!TAILQ_EMPTY(&lock->queue[level]) && !must_rest(lock, level))
      return TAILQ_FIRST(&lock->queue[level]);
  return NULL;
}

static uint64_t remainder_of(uint64_t whole, uint64_t part) {
  return whole > part ? whole - part : 0;
}

/* How much longer the holder may keep the lock from the waiters. */
static uint64_t time_left(convoy_gil_t *gil) {
  const struct lend_lock *lock = gil_state(gil);
  int holder = (int)level_of(read_word(lock));
  if (holder == LEND_BRIEF || must_rest(lock, holder))
    return 0; /* a brief holder times its own moment of grace, so nobody is woken to do it */

  uint64_t left = remainder_of(gil_interval(gil), lock->holder_used);
  if (holder == LEND_LONG && waiters_from(lock, LEND_TURN))
    left = gil_least(left, remainder_of(gil_interval(gil), lock->debt[LEND_LONG]));
  for (int level = 0; level < holder; level++)
    if (!TAILQ_EMPTY(&lock->queue[level]))
      left = gil_least(left, lock->resting[level] ? lock->debt[level] * price(lock, level) : 0);
  return left;
}

/* Returns the futex to wake once the mutex is dropped. Relaxed: the sleeper goes on to take the
 * mutex, and the kernel compares the word for it. */
static _Atomic unsigned *mark_woken(struct lend_thread *waiter) {
  waiter->wakes_at = 0;
  return atomic_exchange_explicit(&waiter->woken, 1, memory_order_relaxed) ? NULL : &waiter->woken;
}

/* After any change, sees to it that somebody will act: an heir for a free lock, the holder if its
 * time is up, or else a timekeeper. Returns the futex to wake, if any. */
static _Atomic unsigned *arrange_next_step(convoy_gil_thread_t *self) {
  convoy_gil_t *gil = self->gil;
  struct lend_lock *lock = gil_state(gil);
  struct lend_thread *me = gil_thread_state(self);
  struct lend_thread *next = next_in_line(lock);
  if (!next || lock->heir)
    return NULL;
  if (!(read_word(lock) & LEND_HELD)) {
    lock->heir = next;
    return next == me ? NULL : mark_woken(next);
  }

  uint64_t left = time_left(gil);
  if (left == 0) {
    if (me->queued_at != 0)
      gil_request_drop(self);
    else
      gil_breaker_set(gil, GIL_DROP); /* the new holder's note to itself */
    return NULL;
  }
  uint64_t deadline = lock->accounted_until + left;
  if (next == me)
    me->wakes_at = deadline;
  return next->wakes_at > deadline ? mark_woken(next) : NULL;
}

/* In this order, so that the woken thread does not run straight into the mutex. */
static void unlock_and_wake(struct lend_lock *lock, _Atomic unsigned *futex) {
  pthread_mutex_unlock(&lock->mutex);
  if (futex)
    gil_futex_wake(futex);
}

static bool may_take(convoy_gil_t *gil, const struct lend_thread *me) {
  const struct lend_lock *lock = gil_state(gil);
  const struct lend_thread *heir = lock->heir;
  if (!heir || heir == me)
    return heir == me;
  if (must_rest(lock, (int)me->level))
    return false;
  /* Brief holders may pass each other too, or every release would cost a sleep. */
  if (me->level == LEND_BRIEF && heir->level == LEND_BRIEF)
    return lock->accounted_until - heir->queued_at < gil_interval(gil);
  return me->level < heir->level && TAILQ_FIRST(&lock->queue[me->level]) == me;
}

static void set_level(struct lend_lock *lock, struct lend_thread *me, enum lend_level level) {
  if (me->level == level)
    return;
  if (level != LEND_BRIEF)
    atomic_fetch_add_explicit(&lock->at_level[level], 1, memory_order_relaxed);
  if (me->level != LEND_BRIEF)
    atomic_fetch_sub_explicit(&lock->at_level[me->level], 1, memory_order_relaxed);
  me->level = level;
}

/* For a thread that is in the queue. Entered with the mutex, and drops it. */
static int wait_in_line(convoy_gil_thread_t *self) {
  convoy_gil_t *gil = self->gil;
  struct lend_lock *lock = gil_state(gil);
  struct lend_thread *me = gil_thread_state(self);

  me->queued_at = lock->accounted_until;
  bool taken = false;
  while (!gil_stopped(gil)) {
    me->wakes_at = GIL_NEVER;
    /* The lock is free only where there is an heir, or we are about to name one. */
    _Atomic unsigned *futex = arrange_next_step(self);
    taken = !futex && may_take(gil, me);
    if (taken)
      break;
    uint64_t deadline = me->wakes_at;
    atomic_store_explicit(&me->woken, 0, memory_order_relaxed); /* ordered by the mutex */
    unlock_and_wake(lock, futex);
    gil_futex_wait(&me->woken, 0, deadline);
    pthread_mutex_lock(&lock->mutex);
    account(gil, gil_now());
  }

  TAILQ_REMOVE(&lock->queue[me->level], me, link);
  me->queued_at = 0;
  lock->heir = NULL;
  if (!taken) {
    pthread_mutex_unlock(&lock->mutex);
    return -ECANCELED;
  }
  write_word(lock, LEND_HELD | (unsigned)me->level << LEND_LEVEL_SHIFT);
  lock->holder_used = me->used;
  gil_note_holder(self);
  lend_note_cpu(lock);
  unlock_and_wake(lock, arrange_next_step(self));
  return 0;
}

int lend_queue_acquire(convoy_gil_thread_t *self, enum lend_level level) {
  struct lend_lock *lock = gil_state(self->gil);
  struct lend_thread *me = gil_thread_state(self);

  pthread_mutex_lock(&lock->mutex);
  account(self->gil, gil_now());
  set_level(lock, me, level);
  me->used = 0;
  TAILQ_INSERT_TAIL(&lock->queue[level], me, link);
  gil_race_window();
  /* From here the holder has to release through the mutex. Acquire: it may have released just
   * now without it, and then this is where its writes arrive. */
  atomic_fetch_or_explicit(&lock->word, LEND_QUEUED, memory_order_acquire);
  return wait_in_line(self);
}

void lend_queue_release(convoy_gil_thread_t *self) {
  struct lend_lock *lock = gil_state(self->gil);
  gil_race_window();
  pthread_mutex_lock(&lock->mutex);
  account(self->gil, gil_now());
  set_level(lock, gil_thread_state(self), LEND_BRIEF);
  gil_breaker_clear(self->gil, GIL_DROP);
  write_word(lock, 0);
  unlock_and_wake(lock, arrange_next_step(self));
}

int lend_queue_yield(convoy_gil_thread_t *self) {
  convoy_gil_t *gil = self->gil;
  struct lend_lock *lock = gil_state(gil);
  struct lend_thread *me = gil_thread_state(self);

  pthread_mutex_lock(&lock->mutex);
  account(gil, gil_now());
  if (me->level != LEND_BRIEF && lock->holder_used < gil_interval(gil)) {
    me->used = lock->holder_used;
    TAILQ_INSERT_HEAD(&lock->queue[me->level], me, link);
  } else {
    me->used = 0;
    set_level(lock, me, me->level == LEND_BRIEF ? LEND_LONG : LEND_TURN);
    TAILQ_INSERT_TAIL(&lock->queue[me->level], me, link);
  }
  gil_breaker_clear(gil, GIL_DROP);
  write_word(lock, 0);
  return wait_in_line(self);
}

void lend_queue_wake_all(convoy_gil_t *gil) {
  struct lend_lock *lock = gil_state(gil);
  struct lend_thread *waiter;
  pthread_mutex_lock(&lock->mutex);
  for (int level = 0; level < LEND_LEVELS; level++) {
    TAILQ_FOREACH(waiter, &lock->queue[level], link) {
      if (mark_woken(waiter))
        gil_futex_wake(&waiter->woken);
    }
  }
  pthread_mutex_unlock(&lock->mutex);
}
