/* The queue of "lend": where threads sleep until the rules say that they are next.
 *
 * While the lock is held, the first waiter of the best level keeps the time, unless the holder is
 * brief and keeps its own. While holders keep it through their releases, one waiter watches that
 * they come back.
 */
#include "gil/policy/lend.h"

static struct lend_thread *thread_at(struct lend_place *place) {
  return (struct lend_thread *)place;
}

/* Release: once LEND_QUEUED is clear, the next holder may come without taking the mutex. */
static void write_word(struct lend_lock *lock, unsigned word) {
  unsigned queued = lend_next_in_line(&lock->line) ? LEND_QUEUED : 0;
  atomic_store_explicit(&lock->word, word | queued, memory_order_release);
}

static void lock_and_account(convoy_gil_t *gil) {
  struct lend_lock *lock = gil_state(gil);
  pthread_mutex_lock(&lock->mutex);
  lock->line.io_share = atomic_load_explicit(&lock->io_share, memory_order_relaxed);
  lend_account(&lock->line, gil_interval(gil), gil_now());
  uint64_t keeps = lend_ticket(lock) / (LEND_KEPT + 1) - lock->keeps_seen;
  lock->keeps_seen += keeps;
  if (keeps > 0 && lock->line.holder.keeps) /* or else it was a borrower */
    lend_note_short_releases(&lock->line.holder, keeps);
}

/* Returns the futex to wake once the mutex is dropped. Relaxed: the sleeper goes on to take the
 * mutex, and the kernel compares the word for it. */
static _Atomic unsigned *mark_woken(struct lend_thread *waiter) {
  waiter->wakes_at = 0;
  return atomic_exchange_explicit(&waiter->woken, 1, memory_order_relaxed) ? NULL : &waiter->woken;
}

/* For a line that is not empty. It has most to lose, and seldom shares the holder's CPU. */
static struct lend_thread *best_waiter(const struct lend_line *line) {
  const struct lend_queue *queue = line->queue;
  while (queue->length == 0)
    queue++;
  return thread_at(TAILQ_FIRST(&queue->places));
}

/* After any change, sees to it that somebody will act: the next in line for a free lock, the holder
 * if its time is up, or else a timekeeper. Returns the futex to wake, if any. */
static _Atomic unsigned *arrange_next_step(convoy_gil_thread_t *self) {
  convoy_gil_t *gil = self->gil;
  struct lend_line *line = &((struct lend_lock *)gil_state(gil))->line;
  struct lend_thread *me = gil_thread_state(self);
  struct lend_thread *next = thread_at(lend_next_in_line(line));
  if (!next)
    return NULL;
  if (line->holder.level == LEND_NOBODY) {
    lend_note_call(line, &next->place);
    return next == me ? NULL : mark_woken(next);
  }

  /* A brief holder times its own turn, so nobody is woken to do it. */
  uint64_t left = line->holder.level == LEND_BRIEF ? 0 : lend_time_left(line);
  if (left == 0) {
    if (me->queued)
      gil_request_drop(self);
    else
      gil_breaker_set(gil, GIL_DROP); /* the new holder's note to itself */
    return NULL;
  }
  uint64_t deadline = line->now + left;
  struct lend_thread *timekeeper = best_waiter(line);
  if (timekeeper == me)
    me->wakes_at = deadline;
  return timekeeper->wakes_at > deadline ? mark_woken(timekeeper) : NULL;
}

/* In this order, so that the woken thread does not run straight into the mutex. */
static void unlock_and_wake(struct lend_lock *lock, _Atomic unsigned *futex) {
  pthread_mutex_unlock(&lock->mutex);
  if (futex)
    gil_futex_wake(futex);
}

static void free_word(convoy_gil_t *gil) {
  ((struct lend_lock *)gil_state(gil))->needs_watching = false;
  gil_breaker_clear(gil, GIL_DROP);
  write_word(gil_state(gil), 0);
}

void lend_queue_watch(convoy_gil_t *gil) {
  struct lend_lock *lock = gil_state(gil);
  pthread_mutex_lock(&lock->mutex);
  lock->line.holder.keeps = lock->needs_watching = true;
  struct lend_thread *next = lock->watcher ? NULL : thread_at(lend_next_in_line(&lock->line));
  unlock_and_wake(lock, next ? mark_woken(next) : NULL);
}

/* Returns when the waiter is to look at the ticket, if it is the watcher. It also takes that on
 * unasked if the lock has been kept since it last slept, which saves the next keeper a wake-up. */
static uint64_t time_of_next_look(struct lend_lock *lock, struct lend_thread *me) {
  uint64_t before = me->ticket_seen;
  me->ticket_seen = lend_ticket(lock);
  if (lock->watcher && lock->watcher != me)
    return GIL_NEVER;
  lock->watcher =
      lock->needs_watching || lock->line.holder.keeps || me->ticket_seen != before ? me : NULL;
  return lock->watcher ? lock->line.now + LEND_QUANTUM_NS : GIL_NEVER;
}

/* Brief threads may pass one that is waking, or every release would cost a sleep. */
static bool may_take(const struct lend_line *line, const struct lend_place *place) {
  const struct lend_place *next = lend_next_in_line(line);
  return line->holder.level == LEND_NOBODY &&
         (place == next || (place->level == LEND_BRIEF && next->level == LEND_BRIEF &&
                            line->now - next->queued_at < line->interval));
}

/* For a thread that is in the queue. Entered with the mutex, and drops it. */
static int wait_in_line(convoy_gil_thread_t *self) {
  convoy_gil_t *gil = self->gil;
  struct lend_lock *lock = gil_state(gil);
  struct lend_thread *me = gil_thread_state(self);

  gil_assert(!me->queued);
  me->queued = true;
  bool taken = false;
  while (!gil_stopped(gil)) {
    me->wakes_at = GIL_NEVER;
    _Atomic unsigned *futex = arrange_next_step(self);
    taken = !futex && may_take(&lock->line, &me->place);
    if (taken)
      break;
    uint64_t deadline = gil_least(me->wakes_at, time_of_next_look(lock, me));
    atomic_store_explicit(&me->woken, 0, memory_order_relaxed); /* ordered by the mutex */
    unlock_and_wake(lock, futex);
    gil_futex_wait(&me->woken, 0, deadline);
    lock_and_account(gil);
    if (lock->watcher == me && lend_seize(lock, me->ticket_seen, LEND_KEPT_HOLD)) {
      lend_end_hold(&lock->line);
      free_word(gil);
    }
  }

  lend_leave(&lock->line, &me->place);
  me->queued = false;
  if (lock->watcher == me)
    lock->watcher = NULL;
  if (!taken) {
    pthread_mutex_unlock(&lock->mutex);
    return -ECANCELED;
  }
  write_word(lock, LEND_HELD | (me->place.level == LEND_BRIEF ? 0 : LEND_NOT_BRIEF));
  lend_begin_hold(&lock->line, &me->place);
  gil_note_holder(self);
  lend_note_cpu(lock);
  unlock_and_wake(lock, arrange_next_step(self));
  return 0;
}

int lend_queue_acquire(convoy_gil_thread_t *self) {
  struct lend_lock *lock = gil_state(self->gil);
  struct lend_thread *me = gil_thread_state(self);

  lock_and_account(self->gil);
  lend_join(&lock->line, &me->place);
  gil_race_window();
  /* From here the holder has to release through the mutex. Acquire: it may have released just
   * now without it, and then this is where its writes arrive. */
  unsigned word = atomic_fetch_or_explicit(&lock->word, LEND_QUEUED, memory_order_acquire);
  if (word == 0 || word == LEND_HELD) /* these come and go without a word to the line */
    lock->line.holder = (struct lend_place){.level = word == 0 ? LEND_NOBODY : LEND_BRIEF};
  return wait_in_line(self);
}

void lend_queue_release(convoy_gil_thread_t *self) {
  struct lend_thread *me = gil_thread_state(self);
  gil_race_window();
  lock_and_account(self->gil);
  me->place = lend_end_hold(&((struct lend_lock *)gil_state(self->gil))->line);
  free_word(self->gil);
  unlock_and_wake(gil_state(self->gil), arrange_next_step(self));
}

int lend_queue_yield(convoy_gil_thread_t *self) {
  struct lend_lock *lock = gil_state(self->gil);
  struct lend_thread *me = gil_thread_state(self);

  lock_and_account(self->gil);
  me->place = lend_end_hold(&lock->line);
  if (me->place.level == LEND_BRIEF) /* it has timed its own turn, and that is over */
    me->place.level = LEND_LONG;
  lend_join(&lock->line, &me->place);
  free_word(self->gil);
  return wait_in_line(self);
}

void lend_queue_wake_all(convoy_gil_t *gil) {
  struct lend_lock *lock = gil_state(gil);
  struct lend_place *place;
  pthread_mutex_lock(&lock->mutex);
  for (int level = 0; level < LEND_LEVELS; level++) {
    TAILQ_FOREACH(place, &lock->line.queue[level].places, link) {
      if (mark_woken(thread_at(place)))
        gil_futex_wake(&thread_at(place)->woken);
    }
  }
  pthread_mutex_unlock(&lock->mutex);
}
