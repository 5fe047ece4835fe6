/* What the library's files share: the lock, the thread handle and the interface of a policy. */
#ifndef CONVOY_GIL_INTERNAL_H
#define CONVOY_GIL_INTERNAL_H

#include "gil/ledger.h"
#include "gil/ring.h"

#include <convoy/gil.h>
#include <errno.h>
#include <stdalign.h>
#include <sys/queue.h>

/* The breaker word. Any bit sends the holder's checkpoint down its slow path. */
enum {
  GIL_STOP = 1 << 0,
  GIL_CALLS = 1 << 1,
  GIL_SIGNALS = 1 << 2,
  GIL_DROP = 1 << 3,
  GIL_POLICY_BIT = 1 << 4, /* this bit and those above it are the policy's own */
  GIL_YIELD_BITS = ~(GIL_DROP - 1)
};

/* A policy. `acquire` and `yield` return 0 with the lock, or -ECANCELED without it. Both call
 * gil_note_holder once they have it, and `acquire` calls gil_wait_begin if it has to wait. */
struct gil_policy {
  const char *name;
  const char *summary;
  unsigned uses;      /* see convoy_gil_policy_uses */
  size_t lock_size;   /* of its zeroed state at gil->state */
  size_t thread_size; /* of its zeroed state at thread->state */
  bool no_exclusion;
  void (*init)(convoy_gil_t *gil);
  void (*destroy)(convoy_gil_t *gil);
  int (*acquire)(convoy_gil_thread_t *self);
  void (*release)(convoy_gil_thread_t *self);
  /* Optional. A checkpoint found one of GIL_YIELD_BITS: must the holder let go now? */
  bool (*must_yield)(convoy_gil_thread_t *self);
  /* Lets go at a checkpoint, and takes the lock back. */
  int (*yield)(convoy_gil_thread_t *self);
  /* The interval changed or GIL_STOP was set: every waiter has to look again. */
  void (*wake_all)(convoy_gil_t *gil);
  /* Optional. Returns 0 or -EINVAL. */
  int (*set_io_share)(convoy_gil_t *gil, double share);
};

struct gil_pending {
  struct {
    void (*call)(void *arg);
    void *arg;
  } ring[CONVOY_GIL_MAX_PENDING_CALLS];
  unsigned first;
  unsigned count;
  bool running;
  void (*handler)(int signo, void *arg);
  void *handler_arg;
  _Atomic uint64_t signals;
};

/* Fields are grouped by who writes them, a cache line to a group. */
struct convoy_gil {
  alignas(GIL_CACHE_LINE) _Atomic unsigned breaker;

  alignas(GIL_CACHE_LINE) const struct gil_policy *policy;
  _Atomic uint64_t interval_ns;
  _Atomic bool stopped; /* GIL_STOP again, for those who should not touch the breaker's line */
  bool force_switch;
  bool time_holds;
  unsigned ticks;
  size_t trace_events;

  alignas(GIL_CACHE_LINE) uint64_t last_holder; /* a thread's id; guarded by the policy */
  uint64_t asker; /* likewise: who asked the present holder to drop, or 0 */
  const convoy_gil_thread_t *_Atomic inside; /* only for assertions: who has the lock */

  alignas(GIL_CACHE_LINE) pthread_mutex_t mutex; /* guards the rest of this group */
  uint64_t next_id;
  struct gil_pending pending;
  LIST_HEAD(, convoy_rlock) rlocks;

  alignas(GIL_CACHE_LINE) unsigned char state[];
};

struct convoy_gil_thread {
  struct convoy_gil_thread_head head;
  convoy_gil_t *gil;
  const struct gil_policy *policy;
  bool time_holds;
  const void *released_by; /* the code that called convoy_gil_release */

  struct gil_ledger ledger;
  struct gil_ring trace;

  alignas(GIL_CACHE_LINE) unsigned char state[];
};

static inline void *gil_state(convoy_gil_t *gil) {
  return gil->state;
}

static inline void *gil_thread_state(convoy_gil_thread_t *thread) {
  return thread->state;
}

/* Relaxed, both: a change is followed by wake_all, whose mutex or semaphore orders it before the
 * waiter's next look. */
static inline uint64_t gil_interval(const convoy_gil_t *gil) {
  return atomic_load_explicit(&gil->interval_ns, memory_order_relaxed);
}

static inline bool gil_stopped(const convoy_gil_t *gil) {
  return atomic_load_explicit(&gil->stopped, memory_order_relaxed);
}

/* Relaxed, all three: a bit only says "look", and what it points to is under a mutex. Testing
 * before writing keeps the line shared with the holder when nothing changes. */
static inline bool gil_breaker_has(const convoy_gil_t *gil, unsigned bits) {
  return (atomic_load_explicit(&gil->breaker, memory_order_relaxed) & bits) != 0;
}

static inline void gil_breaker_set(convoy_gil_t *gil, unsigned bit) {
  if (!gil_breaker_has(gil, bit))
    atomic_fetch_or_explicit(&gil->breaker, bit, memory_order_relaxed);
}

static inline void gil_breaker_clear(convoy_gil_t *gil, unsigned bit) {
  if (gil_breaker_has(gil, bit))
    atomic_fetch_and_explicit(&gil->breaker, ~bit, memory_order_relaxed);
}

/* NULL if there is no policy of that name. */
const struct gil_policy *gil_policy_find(const char *name);

/* Runs the signal handler and the pending calls. For the holder. */
void gil_run_pending(convoy_gil_t *gil);

/* Ends the waits for the lock's re-entrant locks, after a shutdown. */
void gil_rlocks_wake(convoy_gil_t *gil);

#endif
