/* What the probe knows of a GIL and of a thread. All of it is private to the process. */
#ifndef PROBE_STATE_H
#define PROBE_STATE_H

#include "probe/board.h"

/* The interpreter's four objects. */
struct lock_parts {
  pthread_mutex_t *mutex, *switch_mutex;
  pthread_cond_t *cond, *switch_cond;
  clockid_t clock; /* of the deadlines on both */
};

struct lock {
  struct lock_parts parts;
  _Atomic uint64_t interval_ns; /* 0 until a thread has waited; relaxed, being an estimate */

  /* Under the interpreter's mutex, like its own flag. They change at every hand-over, so they share
   * one cache line. */
  alignas(GIL_CACHE_LINE) uint32_t holder; /* a thread's id, or 0 */
  uint32_t last_holder;
  uint32_t switches;
  uint32_t asker; /* who asked for a drop since the last take, or 0 */
  uint32_t requests;
  uint64_t asked_at;   /* 0 once the holder has answered */
  uint64_t overdue_ns; /* the sum of the late answers */
};

enum thread_state { THREAD_OUTSIDE, THREAD_WAITING, THREAD_HOLDING };

/* A wait in progress, as watch.c has judged it so far. */
struct wait {
  bool brief;
  uint32_t requests, switches; /* the lock's, at the start */
  uint64_t overdue_before;     /* likewise */
  uint64_t away_ns;            /* between its release and this wait */
  uint64_t woke_at;
  uint64_t convoy_ns, repeat_ns, overdue_ns;
};

struct thread {
  uint32_t id; /* 0 until it first meets a GIL */
  enum thread_state state;
  uint64_t since;    /* when that state began */
  uint64_t burst_ns; /* time held since its last release of its own accord */
  bool was_asked;    /* a request stood at its last release */
  bool was_forced;   /* and, as it turned out, that release was no choice of its own */
  uint64_t interval_read_at, interval_sample;

  struct board_thread *record; /* or NULL */
  struct gil_ring ring;
  struct wait wait;
  uint64_t switch_wait_ns; /* spent in the forced switch before this wait */

  /* Called before and after each of its waits, with the mutex. NULL but for the sampler. */
  void (*on_wait)(const struct lock_parts *parts);
};

/* A preloaded library's thread-local data can be reached without a call. */
#define THREAD_LOCAL _Thread_local __attribute__((tls_model("initial-exec")))

static inline uint64_t lock_interval(const struct lock *lock) {
  return atomic_load_explicit(&lock->interval_ns, memory_order_relaxed);
}

#endif
