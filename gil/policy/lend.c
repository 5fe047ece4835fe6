/* A GIL with no convoy, at almost no cost to the computing threads.
 *
 * There are three ways to the lock, tried in this order.
 *
 * 1. It is free: one compare-and-swap, and one more to release.
 *
 * 2. A loan (lend_loan.c). A thread back from a release asks through the breaker and spins. The
 *    holder grants the lock at its next checkpoint and spins for its return. Nobody sleeps, the
 *    holder keeps its turn, and the queue never hears of it.
 *
 * 3. The queue (lend_queue.c), when spinning is no use: the holder shares the CPU, is slow to reach
 *    a checkpoint, or wants its lock back. A better level of it preempts a worse
 *    one, but only up to a share of the time.
 *
 * A release that will be over sooner than a hand-over makes none (lend_keep.c).
 *
 * Who may borrow, and who is next, is for the rules to say (lend_rules.c).
 */
#include "gil/policy/lend.h"

/* A loan here is three atomic operations, and a waking heir can be passed. */
#define HAND_OVER_COST_NS 1000
#define TIMED_ONE_IN 17

static inline bool take_if_free(convoy_gil_thread_t *self) {
  struct lend_lock *lock = gil_state(self->gil);
  unsigned expected = 0;
  /* Acquire: pairs with the release that freed the word, and brings the last holder's writes. */
  if (!atomic_compare_exchange_strong_explicit(&lock->word, &expected, LEND_HELD,
                                               memory_order_acquire, memory_order_relaxed))
    return false;
  gil_note_switch(self); /* an asker is in the queue, and its record is under the mutex */
  return true;
}

/* Starts to time a hold that the queue gave, if `err` says that it gave one. */
static int hold_from_queue(struct lend_thread *me, int err) {
  me->asked_since = 0;
  me->is_keeper = false;
  me->held_since = err == 0 ? gil_now() : 0;
  return err;
}

static int wait_for_lock(convoy_gil_thread_t *self) {
  struct lend_thread *me = gil_thread_state(self);
  if (!me->run_goes_on)
    lend_begin_run(&me->place);
  lend_end_turn(&me->place);
  me->held_since = me->place.level == LEND_BRIEF ? lend_borrow(self) : 0;
  me->borrowing = me->held_since != 0;
  if (me->borrowing || take_if_free(self))
    return 0;
  gil_wait_begin(self);
  return hold_from_queue(me, lend_queue_acquire(self));
}

static __attribute__((noinline)) int acquire_contended(convoy_gil_thread_t *self) {
  struct lend_thread *me = gil_thread_state(self);
  int err = wait_for_lock(self);
  uint64_t back_at = gil_counter_get(&self->ledger.wait_since);
  if (me->released_at != 0 && back_at != 0)
    lend_note_absence(&me->absences, back_at - me->released_at);
  return err;
}

static __attribute__((noinline)) int acquire_kept(convoy_gil_thread_t *self) {
  struct lend_thread *me = gil_thread_state(self);
  bool is_back = lend_resume_keep(self);
  if (me->released_at != 0 || !is_back)
    lend_note_absence(&me->absences, is_back ? gil_now() - me->released_at : LEND_QUANTUM_NS);
  if (is_back)
    return 0;
  me->ticket = me->released_at = me->asked_since = me->held_since = 0;
  me->is_keeper = false;
  me->borrowing = false;
  return take_if_free(self) ? 0 : acquire_contended(self);
}

static int lend_acquire(convoy_gil_thread_t *self) {
  if (((struct lend_thread *)gil_thread_state(self))->ticket != 0)
    return acquire_kept(self);
  return take_if_free(self) ? 0 : acquire_contended(self);
}

static inline bool free_if_unwanted(struct lend_lock *lock) {
  unsigned expected = LEND_HELD; /* at the level LEND_BRIEF, with nobody queued */
  /* Release: publishes this hold's writes to whoever takes the word next. */
  return atomic_compare_exchange_strong_explicit(&lock->word, &expected, 0, memory_order_release,
                                                 memory_order_relaxed);
}

/* Returns the time. The queue times a run only while somebody is in it. */
static uint64_t let_go(convoy_gil_thread_t *self) {
  struct lend_thread *me = gil_thread_state(self);
  bool is_timed = !me->borrowing && !free_if_unwanted(gil_state(self->gil));
  if (me->borrowing)
    lend_give_back(self);
  else if (is_timed)
    lend_queue_release(self);
  uint64_t now = gil_now();
  if (!is_timed)
    lend_extend_run(&me->place, gil_interval(self->gil), now - me->held_since);
  me->borrowing = false;
  me->asked_since = me->held_since = 0;
  return now;
}

/* A brief holder gets a moment to finish. It counts from when the holder sees the request, so one
 * that was off its CPU is not mistaken for one that computes. */
static bool grace_is_over(struct lend_thread *me, uint64_t grace) {
  uint64_t now = gil_now();
  if (me->asked_since == 0)
    me->asked_since = now;
  return now - me->asked_since >= grace;
}

static bool drop_is_due(convoy_gil_thread_t *self) {
  struct lend_thread *me = gil_thread_state(self);
  if (!gil_breaker_has(self->gil, GIL_DROP))
    return false;
  bool is_brief = me->held_since == 0 || me->place.level == LEND_BRIEF;
  return !is_brief || grace_is_over(me, gil_least(LEND_QUANTUM_NS, gil_interval(self->gil)));
}

static bool may_keep(convoy_gil_thread_t *self) {
  struct lend_lock *lock = gil_state(self->gil);
  struct lend_thread *me = gil_thread_state(self);
  /* The breaker's line is the lender's to spin on, so a borrower leaves it until it has kept. */
  if (me->borrowing)
    return true;
  /* Relaxed: while it holds the lock, nobody leaves the queue but at a shutdown. */
  return (atomic_load_explicit(&lock->word, memory_order_relaxed) & LEND_QUEUED) &&
         !gil_breaker_has(self->gil, LEND_ASKED) && !drop_is_due(self);
}

/* Of a hold that it had to wait for. */
static __attribute__((noinline)) void release_contended(convoy_gil_thread_t *self) {
  struct lend_thread *me = gil_thread_state(self);
  uintptr_t site = (uintptr_t)self->released_by ^ (uintptr_t)__builtin_frame_address(0);
  me->run_goes_on = lend_expect_absence(&me->absences, site) < HAND_OVER_COST_NS;
  if (me->run_goes_on && may_keep(self) && lend_keep(self)) {
    me->released_at = ++me->untimed % TIMED_ONE_IN == 0 ? gil_now() : 0;
    return;
  }
  me->is_keeper = false;
  me->released_at = let_go(self);
  if (me->run_goes_on)
    lend_note_short_releases(&me->place, 1);
}

static void lend_release(convoy_gil_thread_t *self) {
  struct lend_thread *me = gil_thread_state(self);
  if (me->held_since != 0) {
    release_contended(self);
    return;
  }
  if (!free_if_unwanted(gil_state(self->gil)))
    lend_queue_release(self);
  me->asked_since = me->released_at = 0;
  me->run_goes_on = false;
}

static bool lend_must_yield(convoy_gil_thread_t *self) {
  struct lend_thread *me = gil_thread_state(self);
  if (me->borrowing)
    return gil_breaker_has(self->gil, LEND_RECALLED) && grace_is_over(me, LEND_RECALL_NS / 2);
  return drop_is_due(self) || (gil_breaker_has(self->gil, LEND_ASKED) && lend_is_willing(self));
}

static int lend_yield(convoy_gil_thread_t *self) {
  struct lend_thread *me = gil_thread_state(self);
  if (me->borrowing) { /* recalled: the loan was no brief one */
    let_go(self);
    return hold_from_queue(me, lend_queue_acquire(self));
  }
  if (!drop_is_due(self)) /* the queue goes first, or a stream of loans could starve it */
    return lend_grant(self);
  return hold_from_queue(me, lend_queue_yield(self));
}

static void lend_wake_all(convoy_gil_t *gil) {
  gil_futex_wake(&gil->breaker); /* a lender */
  lend_queue_wake_all(gil);
}

static int lend_set_io_share(convoy_gil_t *gil, double share) {
  struct lend_lock *lock = gil_state(gil);
  double parts = share * LEND_WHOLE + 0.5;
  if (!(parts >= LEND_LEAST_SHARE && parts < LEND_MOST_SHARE + 1))
    return -EINVAL;
  atomic_store_explicit(&lock->io_share, (unsigned)parts, memory_order_relaxed);
  lend_queue_wake_all(gil);
  return 0;
}

static void lend_init(convoy_gil_t *gil) {
  struct lend_lock *lock = gil_state(gil);
  pthread_mutex_init(&lock->mutex, NULL);
  atomic_init(&lock->holder_cpu, -1);
  lend_line_init(&lock->line);
}

static void lend_destroy(convoy_gil_t *gil) {
  struct lend_lock *lock = gil_state(gil);
  pthread_mutex_destroy(&lock->mutex);
}

const struct gil_policy gil_lend = {
    .name = "lend",
    .summary = "the holder lends the lock for a moment and keeps its turn",
    .uses = CONVOY_GIL_USES_INTERVAL | CONVOY_GIL_USES_IO_SHARE,
    .lock_size = sizeof(struct lend_lock),
    .thread_size = sizeof(struct lend_thread),
    .init = lend_init,
    .destroy = lend_destroy,
    .acquire = lend_acquire,
    .release = lend_release,
    .must_yield = lend_must_yield,
    .yield = lend_yield,
    .wake_all = lend_wake_all,
    .set_io_share = lend_set_io_share,
};
