/* Among threads that only wait for I/O there is nothing to cure. There is a busy mutex, though, and
 * every nanosecond that the probe spends under it makes more threads collide there and sleep. So
 * "lend" starts idle: threads wait as in CPython, and the probe writes nothing that they share.
 *
 * It starts when a thread is caught in a hold of a quantum, or losing the GIL over a short release
 * that was no deliberate yield. A drop request shows the first. The clock shows both, and is read
 * for only a few holds. It stays active for many times as long as runs are long, so that a job
 * which comes and goes finds it ready. Threads that yield to each other do better without it, so
 * each yield brings the end nearer.
 */
#include "probe/lend/activity.h"

#include "gil/policy/lend_absence.h"
#include "probe/state.h"

#define TIMED_ONE_IN 13 /* a prime, so as not to fall in step with a loop */

#define ACTIVE_FACTOR 32
#define MOST_ACTIVE_NS UINT64_C(10000000000)

static THREAD_LOCAL struct {
  uint64_t taken_at, released_at; /* 0 unless this hold, or this absence, is timed */
  unsigned untimed;
  bool is_caught;
} signs;

void activity_note_wait(void) {
  if (signs.released_at != 0 && gil_now() - signs.released_at < LEND_LOAN_COST_NS)
    signs.is_caught = true;
  signs.released_at = 0;
}

bool activity_skips_take(void) {
  signs.taken_at = signs.released_at = 0;
  return !signs.is_caught && ++signs.untimed < TIMED_ONE_IN;
}

bool activity_note_take(void) {
  if (activity_skips_take())
    return false;
  bool is_caught = signs.is_caught;
  signs.is_caught = false;
  signs.untimed = 0;
  signs.taken_at = is_caught ? 0 : gil_now();
  return is_caught;
}

bool activity_skips_release(void) {
  return signs.taken_at == 0;
}

void activity_note_release(void) {
  if (signs.taken_at == 0)
    return;
  signs.released_at = gil_now();
  signs.is_caught = signs.released_at - signs.taken_at >= LEND_QUANTUM_NS;
  signs.taken_at = 0;
}

void activity_suspect(void) {
  signs.untimed = TIMED_ONE_IN;
}

void activity_note_forced_switch(void) {
  signs.is_caught = true;
}

void activity_note_yield(void) {
  signs.released_at = 0;
}

uint64_t activity_extend(uint64_t until, uint64_t held, uint64_t now) {
  return gil_least((until > now ? until : now) + ACTIVE_FACTOR * held, now + MOST_ACTIVE_NS);
}

uint64_t activity_shorten(uint64_t until) {
  return until - gil_least(until, LEND_QUANTUM_NS);
}
