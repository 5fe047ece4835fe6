/* Among threads that only do I/O there is no convoy. There is a busy mutex, though, and every
 * nanosecond that the probe spends under it makes more threads collide there and sleep. So a lock
 * starts calm: threads wait for it as in CPython, and the probe writes nothing that they share.
 *
 * A thread rouses the lock once it is caught computing: by a request to drop, or by the clock,
 * which is read for only a few holds. The lock stays roused for many times as long as threads
 * compute, so that a job which comes and goes finds it ready.
 */
#include "probe/lend_calm.h"

#define TIMED_ONE_IN 13 /* a prime, so as not to fall in step with a loop */

/* A thread computes if holds too long for a loan fill more than one part in so many of its time. */
#define COMPUTING_PART 8

#define ROUSED_FACTOR 32
#define LEAST_ROUSED_NS 20000000
#define MOST_ROUSED_NS UINT64_C(10000000000)

/* A leaky bucket, so that one hold of a quantum is enough and a stray slow one is not. */
static bool is_computing(struct lend_thread *own, uint64_t held, uint64_t now) {
  uint64_t leaked = (now - held - own->computed_at) / COMPUTING_PART;
  uint64_t before = gil_least(own->computed, LEND_QUANTUM_NS);
  own->computed = before - gil_least(before, leaked) + held;
  own->computed_at = now;
  return own->computed >= LEND_QUANTUM_NS;
}

void calm_note_take(struct lock *lock, struct thread *me) {
  struct lend_thread *own = &me->lend;
  own->is_roused = own->has_lent = own->steps_aside = false;
  if (own->is_caught) {
    own->is_caught = false;
    own->place = (struct lend_place){.level = LEND_LONG};
    lock->is_roused = true;
    lock->calm_at = gil_now() + LEAST_ROUSED_NS;
  } else if (lock_interval(lock) != 0 && ++own->untimed >= TIMED_ONE_IN) {
    own->timed_since = gil_now();
  }
}

/* After a long hold, or one in which a wait timed out, the next is timed. */
void calm_note_release(struct lock *lock, struct thread *me) {
  struct lend_thread *own = &me->lend;
  if (lock->has_timed_out) { /* on one CPU, the holder may well miss its forced switch */
    lock->has_timed_out = false;
    own->untimed = TIMED_ONE_IN;
  }
  if (own->timed_since == 0)
    return;
  uint64_t now = gil_now();
  uint64_t held = now - own->timed_since;
  own->timed_since = 0;
  if (held > LEND_BRIEF_NS)
    own->is_caught = is_computing(own, held, now);
  else
    own->untimed = 0;
}

void calm_note_switch(struct thread *me) {
  me->lend.is_caught = true;
}

bool calm_is_far_off(struct lock *lock, struct thread *me, uint64_t held, uint64_t now) {
  if (me->burst_ns + held > LEND_BRIEF_NS && is_computing(&me->lend, held, now)) {
    uint64_t from = lock->calm_at > now ? lock->calm_at : now;
    lock->calm_at = gil_least(from + ROUSED_FACTOR * held, now + MOST_ROUSED_NS);
  }
  return now < lock->calm_at;
}
