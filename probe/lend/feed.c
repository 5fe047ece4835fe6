/* What threads do to each other through Python's locks, queues, events and futures.
 *
 * A consumer looks like a thread back from I/O: it wakes, holds the GIL briefly, and sleeps. But
 * were it to preempt its producer at once, each item would cost a wake-up and two switches, where
 * CPython lets an interval's worth pile up. So such preemptions have a gap between them, and an
 * item now and then is still served at once. Every so often a longer gap is tried. If the consumer
 * then has far more to do, items are piling up and nobody waits for any one of them, so the gap
 * grows, up to an interval.
 *
 * A lock that several threads want goes to a sleeper, who lacks the GIL. The thread that has the
 * GIL soon wants the lock again and has to sleep, and so they go round, with a hand-over for each
 * use. That ends if each thread that is handed the lock gets the GIL at once, so that the others
 * wait for the GIL with no lock in their hands.
 *
 * All of these sleep on semaphores. A post leaves the poster's id here for the sleeper to find. It
 * is a hint: a wrong one costs a switch, or a gap.
 */
#include "probe/lend/feed.h"

#include "probe/thread.h"

#define SLOTS 61

/* A preemption costs the waker about LEND_BRIEF_NS. */
#define LEAST_GAP_NS ((uint64_t)5 * LEND_BRIEF_NS)
#define GAP_GROWTH 4
#define TRIED_ONE_IN 16

/* A semaphore that has gone from one woken thread to the next so many times is a lock in demand.
 * It is also the mask of that count. */
#define LOCK_PASSES 3

/* The poster's id, the semaphore's tag, and its passes. Relaxed: the semaphore orders the post
 * before the wake. */
static _Atomic uint64_t posts[SLOTS];

static _Atomic uint64_t *slot_of(const sem_t *semaphore) {
  return &posts[(uintptr_t)semaphore / sizeof(long) % SLOTS];
}

static uint32_t tag_of(uint64_t bits) {
  return (uint32_t)bits & ~(uint32_t)LOCK_PASSES;
}

void feed_note_post(const sem_t *semaphore) {
  struct feed *feed = &this_thread.lend.feed;
  uint32_t tag = tag_of((uintptr_t)semaphore);
  uint64_t post = 0;
  if (this_thread.lend.state == LEND_HOLDING) {
    post = (uint64_t)this_thread.id << 32 | tag;
    if (feed->woken_on == tag)
      post |= gil_least(feed->passes + 1, LOCK_PASSES);
  }
  if (atomic_load_explicit(slot_of(semaphore), memory_order_relaxed) != post)
    atomic_store_explicit(slot_of(semaphore), post, memory_order_relaxed);
}

void feed_note_wake(const sem_t *semaphore) {
  struct feed *feed = &this_thread.lend.feed;
  uint64_t post = atomic_load_explicit(slot_of(semaphore), memory_order_relaxed);
  uint32_t tag = tag_of((uintptr_t)semaphore);
  if (tag_of(post) != tag || post >> 32 == this_thread.id)
    return;
  feed->waker = (uint32_t)(post >> 32);
  feed->passes = post & LOCK_PASSES;
  feed->woken_on = tag;
}

enum waking feed_note_arrival(const struct lock *lock, struct feed *feed, uint64_t absence) {
  feed->feeder = feed->waker;
  feed->waker = 0;
  if (feed->feeder == 0)
    return WOKE_BY_ITSELF;
  bool is_lock = feed->passes == LOCK_PASSES && absence <= lock_interval(lock);
  return is_lock ? WOKEN_WITH_LOCK : WOKEN_FOR_WORK;
}

/* A pile grows with the gap. One item takes longer after a long gap too, on cold caches, but only
 * so much. */
static bool items_pile_up(const struct feed *feed) {
  uint64_t least_visit = feed->plain_visit;
  for (uint64_t gap = LEAST_GAP_NS; gap < feed->gap; gap *= GAP_GROWTH)
    least_visit *= GAP_GROWTH / 2;
  return feed->visit > least_visit;
}

static uint64_t next_gap(const struct lock *lock, const struct feed *feed) {
  bool grows = feed->gap > LEAST_GAP_NS ? items_pile_up(feed)
                                        : feed->preemptions % TRIED_ONE_IN == TRIED_ONE_IN - 1;
  uint64_t gap = grows ? feed->gap * GAP_GROWTH : feed->gap / GAP_GROWTH;
  return gil_least(gap > LEAST_GAP_NS ? gap : LEAST_GAP_NS, lock_interval(lock));
}

uint64_t feed_spares_until(struct lock *lock, struct feed *feed, uint64_t since, uint64_t now) {
  if (feed->feeder != lock->holder || feed->feeder == 0)
    return 0;
  uint64_t gap = next_gap(lock, feed);
  uint64_t until = gil_least(lock->fed_at, since) + gap; /* other consumers may come and go */
  if (now < until && lock->line.holder != LEND_BRIEF)
    return until;
  if (feed->gap <= LEAST_GAP_NS) /* a mean of the last few */
    feed->plain_visit = (3 * feed->plain_visit + gil_least(feed->visit, LEND_QUANTUM_NS)) / 4;
  feed->gap = gap;
  feed->visit = 0;
  feed->feeder = 0;
  feed->preemptions++;
  lock->fed_at = now;
  return 0;
}
