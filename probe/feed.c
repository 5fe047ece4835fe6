/* A consumer looks like a thread back from I/O: it wakes, holds the lock briefly, and sleeps. But
 * were it to preempt its producer, each item would cost a wake-up and two switches, where CPython
 * lets an interval's worth pile up. So a thread that another wakes does not preempt its waker, and
 * is no more urgent than it.
 *
 * Python's locks, and with them its queues, events and futures, sleep on semaphores. A post leaves
 * the poster's id and level here for the sleeper to find. It is a hint: a wrong one costs a switch,
 * or an interval.
 */
#include "probe/feed.h"

#include "probe/thread.h"

#define SLOTS 61
#define LEVEL_BITS 3U /* which a semaphore's alignment leaves free */

/* The id, and below it the address's low half with the level. Relaxed: the semaphore orders the
 * post before the wake. */
static _Atomic uint64_t posts[SLOTS];

static _Atomic uint64_t *slot_of(const sem_t *semaphore) {
  return &posts[(uintptr_t)semaphore / sizeof(long) % SLOTS];
}

static uint32_t tag_of(const sem_t *semaphore) {
  return (uint32_t)(uintptr_t)semaphore & ~LEVEL_BITS;
}

void feed_note_post(const sem_t *semaphore) {
  const struct thread *me = &this_thread;
  bool counts = me->state == THREAD_HOLDING && me->lend.is_roused;
  uint64_t post = counts ? (uint64_t)me->id << 32 | tag_of(semaphore) | me->lend.place.level : 0;
  if (atomic_load_explicit(slot_of(semaphore), memory_order_relaxed) != post)
    atomic_store_explicit(slot_of(semaphore), post, memory_order_relaxed);
}

void feed_note_wake(const sem_t *semaphore) {
  uint64_t post = atomic_load_explicit(slot_of(semaphore), memory_order_relaxed);
  if (((uint32_t)post & ~LEVEL_BITS) == tag_of(semaphore))
    this_thread.lend.woken_by = (struct feeder){(uint32_t)(post >> 32), post & LEVEL_BITS};
}
