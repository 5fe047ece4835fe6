/* All of those sleep on semaphores. A post leaves the poster's id here for the sleeper to find. It
 * is a hint: a wrong one costs a switch, or a short wait. */
#include "probe/lend/wakers.h"

#include "probe/state.h"

#define SLOTS 61

/* A semaphore that has gone from one woken thread to the next so many times is a lock in demand.
 * It is also the mask of that count. */
#define LOCK_PASSES 3

/* The poster's id, the semaphore's tag, and its passes. Relaxed: the semaphore orders the post
 * before the wake. */
static _Atomic uint64_t posts[SLOTS];

static THREAD_LOCAL struct {
  uint32_t waker, tag;
  unsigned passes;
} last;

static _Atomic uint64_t *slot_of(const sem_t *semaphore) {
  return &posts[(uintptr_t)semaphore / sizeof(long) % SLOTS];
}

static uint32_t tag_of(uint64_t bits) {
  return (uint32_t)bits & ~(uint32_t)LOCK_PASSES;
}

void wakers_note_post(const sem_t *semaphore, uint32_t holder) {
  uint32_t tag = tag_of((uintptr_t)semaphore);
  uint64_t post = holder != 0 ? (uint64_t)holder << 32 | tag : 0;
  if (holder != 0 && last.tag == tag)
    post |= gil_least(last.passes + 1, LOCK_PASSES);
  if (atomic_load_explicit(slot_of(semaphore), memory_order_relaxed) != post)
    atomic_store_explicit(slot_of(semaphore), post, memory_order_relaxed);
}

void wakers_note_wake(const sem_t *semaphore, uint32_t self) {
  uint64_t post = atomic_load_explicit(slot_of(semaphore), memory_order_relaxed);
  uint32_t tag = tag_of((uintptr_t)semaphore);
  if (tag_of(post) != tag || post >> 32 == self)
    return;
  last.waker = (uint32_t)(post >> 32);
  last.passes = post & LOCK_PASSES;
  last.tag = tag;
}

struct waking wakers_take(void) {
  struct waking waking = {last.waker, last.waker != 0 && last.passes == LOCK_PASSES};
  last.waker = 0;
  return waking;
}
