/* Among threads that only wait for I/O there is nothing to cure. There is a busy mutex, though, and
 * every nanosecond that the probe spends under it makes more threads collide there and sleep. So
 * "lend" starts idle: threads wait as in CPython, and the probe writes nothing that they share.
 *
 * It becomes active when a thread is caught computing, or losing the GIL over a short release that
 * was no deliberate yield. A drop request shows the first. The clock shows both, and is read for
 * only a few holds. It stays active for many times as long as threads compute, so that a job which
 * comes and goes finds it ready. A thread that keeps the lock through its releases computes.
 */
#include "probe/lend/activity.h"

#include "probe/host/libc.h"

#define TIMED_ONE_IN 13 /* a prime, so as not to fall in step with a loop */

/* A thread computes if holds too long for a loan fill more than one part in so many of its time. */
#define COMPUTING_PART 8

#define ACTIVE_FACTOR 32
#define LEAST_ACTIVE_NS 20000000
#define MOST_ACTIVE_NS UINT64_C(10000000000)

/* A leaky bucket, so that one hold of a quantum is enough and a stray slow one is not. */
static bool is_computing(struct lend_signs *signs, uint64_t held, uint64_t now) {
  uint64_t leaked = (now - held - signs->computed_at) / COMPUTING_PART;
  uint64_t before = gil_least(signs->computed, LEND_QUANTUM_NS);
  signs->computed = before - gil_least(before, leaked) + held;
  signs->computed_at = now;
  return signs->computed >= LEND_QUANTUM_NS;
}

void idle_note_wait(struct thread *me) {
  struct lend_signs *signs = &me->lend.signs;
  if (signs->released_at != 0 && me->lend.yield == NO_YIELD &&
      gil_now() - signs->released_at < LEND_LOAN_COST_NS)
    signs->is_caught = true;
  signs->released_at = 0;
}

bool idle_taken_lightly(const struct lock *lock, struct thread *me) {
  struct lend_signs *signs = &me->lend.signs;
  signs->untimed += lock_interval(lock) != 0;
  if (signs->is_caught || signs->untimed >= TIMED_ONE_IN)
    return false;
  signs->released_at = 0;
  me->state = THREAD_OUTSIDE;
  return true;
}

bool idle_released_lightly(const struct lock *lock, struct thread *me) {
  me->lend.state = LEND_IDLE;
  return !lock->has_timed_out && me->lend.signs.timed_since == 0;
}

void idle_note_take(struct lock *lock, struct thread *me) {
  struct lend_signs *signs = &me->lend.signs;
  signs->released_at = 0;
  if (signs->is_caught) {
    signs->is_caught = false;
    me->lend.place = (struct lend_place){.level = LEND_LONG};
    lock->is_active = true;
    lock->stayed_away_at = gil_now();
    lock->idle_at = lock->stayed_away_at + LEAST_ACTIVE_NS;
    libc()->cond_broadcast(lock->parts.cond); /* so that those who wait there join the line */
  } else if (lock_interval(lock) != 0 && ++signs->untimed >= TIMED_ONE_IN) {
    signs->timed_since = gil_now();
  }
}

/* After a long hold, or one in which a wait timed out, the next is timed. */
void idle_note_release(struct lock *lock, struct thread *me) {
  struct lend_signs *signs = &me->lend.signs;
  me->lend.state = LEND_IDLE;
  if (lock->has_timed_out) { /* on one CPU, the holder may well miss its forced switch */
    lock->has_timed_out = false;
    signs->untimed = TIMED_ONE_IN;
  }
  if (signs->timed_since == 0)
    return;
  me->lend.yield = NO_YIELD; /* until the call that follows turns out to be one */
  uint64_t now = signs->released_at = gil_now();
  uint64_t held = now - signs->timed_since;
  signs->timed_since = 0;
  if (held > LEND_BRIEF_NS)
    signs->is_caught = is_computing(signs, held, now);
  else
    signs->untimed = 0;
}

void idle_note_switch(struct thread *me) {
  me->lend.signs.is_caught = true;
}

void extend_activity(struct lock *lock, struct thread *me, uint64_t held, uint64_t now) {
  if (me->lend.place.run > LEND_BRIEF_NS && is_computing(&me->lend.signs, held, now)) {
    uint64_t from = lock->idle_at > now ? lock->idle_at : now;
    lock->idle_at = gil_least(from + ACTIVE_FACTOR * held, now + MOST_ACTIVE_NS);
  }
}
