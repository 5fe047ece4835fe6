/* A wait adds the time of its end to the total, and takes off that of its start. With the present
 * time for each wait in progress, that is all the waiting so far. The count of those waits is in
 * the same word, so that one addition changes both. */
#include "probe/count/backlog.h"

#define COUNT_BITS 16
#define TIME_MASK (UINT64_MAX >> COUNT_BITS)

_Static_assert(BOARD_THREADS < 1 << COUNT_BITS, "every thread with a record may wait");

struct backlog {
  unsigned threads;
  uint64_t waited_ns; /* it wraps */
};

/* Relaxed, all of it: nothing else is published through these. */
static struct {
  alignas(GIL_CACHE_LINE) gil_counter_t word;
  gil_counter_t heard_at; /* from any waiter */
  struct backlog at_take; /* under the mutex */
} shared;

void backlog_after_fork(void) {
  shared.word = 0;
  shared.at_take = (struct backlog){0};
}

void backlog_join(const struct lock *lock, struct thread *me, uint64_t now) {
  if (!lock->parts.are_static || me->is_in_backlog)
    return;
  me->is_in_backlog = true;
  gil_counter_set(&shared.heard_at, now);
  atomic_fetch_add_explicit(&shared.word, 1 - (now << COUNT_BITS), memory_order_relaxed);
}

void backlog_leave(struct thread *me, uint64_t now) {
  if (me->is_in_backlog)
    atomic_fetch_add_explicit(&shared.word, (now << COUNT_BITS) - 1, memory_order_relaxed);
  me->is_in_backlog = false;
}

static struct backlog backlog_read(uint64_t now) {
  uint64_t word = gil_counter_get(&shared.word);
  unsigned threads = (unsigned)(word & ((1 << COUNT_BITS) - 1));
  return (struct backlog){threads, (word >> COUNT_BITS) + threads * now};
}

/* Threads read the clock before they change the word, so the total can seem to fall a little. */
static uint64_t backlog_growth(struct backlog from, struct backlog to) {
  uint64_t growth = (to.waited_ns - from.waited_ns) & TIME_MASK;
  return growth <= TIME_MASK / 2 ? growth : 0;
}

void backlog_note_waking(const struct thread *me, uint64_t now, bool was_stopped) {
  if (!me->is_in_backlog)
    return;
  gil_counter_set(&shared.heard_at, now);
  if (was_stopped)
    shared.at_take = backlog_read(now);
}

void backlog_begin_hold(const struct lock *lock, uint64_t now) {
  if (lock->parts.are_static)
    shared.at_take = backlog_read(now);
}

uint64_t backlog_end_hold(const struct lock *lock, uint64_t now) {
  if (!lock->parts.are_static)
    return 0;
  bool was_stopped = now > gil_counter_get(&shared.heard_at) + lock_interval(lock) + SILENCE_NS;
  return was_stopped ? 0 : backlog_growth(shared.at_take, backlog_read(now));
}
