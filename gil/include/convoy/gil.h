/* libconvoy-gil: a global interpreter lock with a choice of policies.
 *
 * A thread attaches to a lock, acquires it, calls the checkpoint often while it computes, and
 * releases the lock around anything that blocks. There is no global state: a process can have
 * many locks.
 *
 * Functions that return int give zero or a negative errno. Acquire, release and the checkpoint
 * leave errno as they found it.
 *
 * No function is a cancellation point, though a pending call or a signal handler of yours may have
 * one, and must not be cancelled there. pthread_cancel does not end a wait for the lock: it takes
 * effect at the thread's next cancellation point, and if the thread holds the lock there, a cleanup
 * handler has to release it. To end waits, use convoy_gil_shutdown. Asynchronous cancellation is
 * not supported.
 */
#ifndef CONVOY_GIL_H
#define CONVOY_GIL_H

#include <errno.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define CONVOY_GIL_API __attribute__((visibility("default")))

#define CONVOY_GIL_MIN_INTERVAL_NS UINT64_C(1000)
#define CONVOY_GIL_MAX_INTERVAL_NS UINT64_C(60000000000)
#define CONVOY_GIL_MAX_PENDING_CALLS 32

typedef struct convoy_gil convoy_gil_t;
typedef struct convoy_gil_thread convoy_gil_thread_t;
typedef struct convoy_rlock convoy_rlock_t;

/* ---- The lock ---- */

enum {
  /* A holder that was asked to drop does not wait for another thread to take over. */
  CONVOY_GIL_NO_FORCE_SWITCH = 1,
  /* Keep the counter hold_ns, for one clock reading in every acquire and release. */
  CONVOY_GIL_TIME_HOLDS = 2
};

/* A field left at zero takes its default. */
typedef struct {
  const char *policy;   /* "cpython" by default; case is ignored */
  uint64_t interval_ns; /* the switch interval, 5 ms by default */
  unsigned ticks;       /* checkpoints between releases under "tick", 100 by default */
  unsigned flags;
  size_t trace_events; /* each thread keeps this many of its latest events; implies timed holds */
} convoy_gil_options_t;

/* The name and a one-line summary of each policy in turn; NULL past the last. */
CONVOY_GIL_API const char *convoy_gil_policy_name(size_t index);
CONVOY_GIL_API const char *convoy_gil_policy_summary(size_t index);

enum {
  CONVOY_GIL_USES_INTERVAL = 1,
  CONVOY_GIL_USES_TICKS = 2,
  CONVOY_GIL_USES_FORCED_SWITCH = 4,
  CONVOY_GIL_USES_IO_SHARE = 8
};

/* A bit for each setting that has an effect under that policy; 0 past the last. */
CONVOY_GIL_API unsigned convoy_gil_policy_uses(size_t index);

/* `options` may be NULL. -EINVAL: unknown policy, or an interval out of range. */
CONVOY_GIL_API int convoy_gil_create(convoy_gil_t **gil, const convoy_gil_options_t *options);

/* Every thread must have detached, and every re-entrant lock been destroyed. */
CONVOY_GIL_API void convoy_gil_destroy(convoy_gil_t *gil);

/* Any thread may change the interval at any time. Waits in progress follow the new one, and
 * the time that they have waited still counts. */
CONVOY_GIL_API int convoy_gil_set_interval(convoy_gil_t *gil, uint64_t interval_ns);
CONVOY_GIL_API uint64_t convoy_gil_interval(const convoy_gil_t *gil);

/* Under "lend": the most of the time that requests get while a computing thread waits, from 0.01 to
 * 0.99. Until it is set they get half, or what "cpython" would give them if that is more. Any
 * thread may change it at any time. -EINVAL: out of range. -ENOTSUP: the lock has another policy.
 */
CONVOY_GIL_API int convoy_gil_set_io_share(convoy_gil_t *gil, double share);

/* Ends every wait, now and later, with -ECANCELED. The holder learns at its next checkpoint.
 * It does not wait for anyone, and it cannot be undone. */
CONVOY_GIL_API void convoy_gil_shutdown(convoy_gil_t *gil);

/* ---- Threads ---- */

/* A handle serves one thread at a time, and must not hold the lock when it is detached. */
CONVOY_GIL_API int convoy_gil_attach(convoy_gil_t *gil, convoy_gil_thread_t **thread);
CONVOY_GIL_API void convoy_gil_detach(convoy_gil_thread_t *thread);

/* Waits for the lock. -ECANCELED: the lock was shut down, and the caller does not hold it. */
CONVOY_GIL_API int convoy_gil_acquire(convoy_gil_thread_t *thread);
CONVOY_GIL_API void convoy_gil_release(convoy_gil_thread_t *thread);

/* The start of every thread handle, and the checkpoint's other half. Not for direct use. */
struct convoy_gil_thread_head {
  const unsigned *breaker;
  uint64_t id; /* unlike an address, never used twice */
};
CONVOY_GIL_API int convoy_gil_checkpoint_slow(convoy_gil_thread_t *thread);

/* The holder calls this every few dozen nanoseconds. It may hand the lock over and take it back,
 * and it runs pending calls and signal handlers. -ECANCELED: the lock was shut down, and the
 * caller no longer holds it. */
static inline int convoy_gil_checkpoint(convoy_gil_thread_t *thread) {
  const struct convoy_gil_thread_head *head = (const struct convoy_gil_thread_head *)thread;
  /* Relaxed: the word is only a hint to look, and the slow path does its own ordering. */
  if (__builtin_expect(__atomic_load_n(head->breaker, __ATOMIC_RELAXED) == 0, 1))
    return 0;
  return convoy_gil_checkpoint_slow(thread);
}

/* ---- Counters ---- */

typedef struct {
  uint64_t acquisitions;    /* those that end a forced drop included */
  uint64_t switches;        /* acquisitions that followed another thread's */
  uint64_t waits;           /* acquisitions that could not take the lock at once */
  uint64_t wait_ns;         /* a wait in progress included */
  uint64_t longest_wait_ns; /* likewise */
  uint64_t hold_ns;         /* likewise; zero unless holds are timed */
  uint64_t forced_drops;    /* checkpoints at which the thread let go of the lock */
  uint64_t drop_requests;   /* times that it asked the holder to */
  uint64_t failed_wakeups;  /* "tick": woken for a lock that had been taken again */
} convoy_gil_counters_t;

/* Any thread may call these three, with or without the lock, until the handle is detached. */
CONVOY_GIL_API void convoy_gil_counters(const convoy_gil_thread_t *thread,
                                        convoy_gil_counters_t *counters);
CONVOY_GIL_API void convoy_gil_reset_longest_wait(convoy_gil_thread_t *thread);
/* Those of its drop_requests after which it, and no other thread, was the next to hold the lock.
 * Under "lend", a request for a loan is won only if it is granted.
 * Not a field, since programs have the size of the struct compiled in. */
CONVOY_GIL_API uint64_t convoy_gil_drop_requests_won(const convoy_gil_thread_t *thread);

/* ---- Pending calls and signals ----
 * The holder runs these at a checkpoint, one at a time. They must not release the lock. */

/* Any thread may post. Calls run in the order posted. -EAGAIN: the ring is full. */
CONVOY_GIL_API int convoy_gil_post(convoy_gil_t *gil, void (*call)(void *arg), void *arg);

CONVOY_GIL_API void convoy_gil_on_signal(convoy_gil_t *gil, void (*handler)(int signo, void *arg),
                                         void *arg);

/* Async-signal-safe. A signal (1 to 64) raised again before it is handled is handled once. */
CONVOY_GIL_API int convoy_gil_signal(convoy_gil_t *gil, int signo);

/* ---- The fast re-entrant lock ----
 * Callers hold the GIL that it was created for. */

CONVOY_GIL_API int convoy_rlock_create(convoy_gil_t *gil, convoy_rlock_t **rlock);
CONVOY_GIL_API void convoy_rlock_destroy(convoy_rlock_t *rlock);

/* The start of every re-entrant lock, and the inline functions' other halves. Not for direct use.
 */
struct convoy_rlock_head {
  uint64_t owner; /* a thread's id, or 0 */
  uint64_t count;
  unsigned has_heir; /* a thread waits for the real lock, or for the GIL after it */
  unsigned owner_has_real;
};
CONVOY_GIL_API int convoy_rlock_acquire_slow(convoy_rlock_t *rlock, convoy_gil_thread_t *thread,
                                             int wait);
CONVOY_GIL_API void convoy_rlock_release_slow(convoy_rlock_t *rlock);

/* 1 if `thread` is the owner, else 0. */
static inline int convoy_rlock_is_owned(const convoy_rlock_t *rlock,
                                        const convoy_gil_thread_t *thread) {
  /* Relaxed, as are the stores: only this thread can change the answer to this question. */
  return __atomic_load_n(&((const struct convoy_rlock_head *)rlock)->owner, __ATOMIC_RELAXED) ==
         ((const struct convoy_gil_thread_head *)thread)->id;
}

/* Not for direct use either. Returns whether the GIL alone was enough. */
static inline int convoy_rlock_acquire_fast(convoy_rlock_t *rlock, convoy_gil_thread_t *thread) {
  struct convoy_rlock_head *head = (struct convoy_rlock_head *)rlock;
  if (!convoy_rlock_is_owned(rlock, thread)) {
    if (__builtin_expect(head->has_heir || head->count > 0, 0))
      return 0;
    __atomic_store_n(&head->owner, ((struct convoy_gil_thread_head *)thread)->id, __ATOMIC_RELAXED);
  }
  head->count++;
  return 1;
}

/* Releases the GIL while it waits. -ECANCELED: shut down, and the caller holds neither lock. */
static inline int convoy_rlock_acquire(convoy_rlock_t *rlock, convoy_gil_thread_t *thread) {
  return convoy_rlock_acquire_fast(rlock, thread) ? 0 : convoy_rlock_acquire_slow(rlock, thread, 1);
}

/* -EBUSY: another thread owns it, or is about to. */
static inline int convoy_rlock_try_acquire(convoy_rlock_t *rlock, convoy_gil_thread_t *thread) {
  return convoy_rlock_acquire_fast(rlock, thread) ? 0 : convoy_rlock_acquire_slow(rlock, thread, 0);
}

/* -EPERM: the caller is not the owner. */
static inline int convoy_rlock_release(convoy_rlock_t *rlock, convoy_gil_thread_t *thread) {
  struct convoy_rlock_head *head = (struct convoy_rlock_head *)rlock;
  if (__builtin_expect(!convoy_rlock_is_owned(rlock, thread), 0))
    return -EPERM;
  if (--head->count == 0) {
    __atomic_store_n(&head->owner, 0, __ATOMIC_RELAXED);
    if (__builtin_expect(head->owner_has_real != 0, 0))
      convoy_rlock_release_slow(rlock);
  }
  return 0;
}

/* ---- Tracing ---- */

typedef enum {
  /* A state lasts until the thread's next state. */
  CONVOY_GIL_RELEASED,
  CONVOY_GIL_WAITING,
  CONVOY_GIL_HOLDING,
  /* An instant: the thread asked the holder to drop. */
  CONVOY_GIL_DROP_REQUEST
} convoy_gil_event_kind_t;

typedef struct {
  uint64_t time_ns; /* CLOCK_MONOTONIC */
  convoy_gil_event_kind_t kind;
} convoy_gil_event_t;

/* Copies up to `max` of the thread's latest events, oldest first, and returns how many. `dropped`
 * gets the number of earlier ones. Any thread may call it while the traced thread runs. */
CONVOY_GIL_API size_t convoy_gil_trace(const convoy_gil_thread_t *thread,
                                       convoy_gil_event_t *events, size_t max, uint64_t *dropped);

#ifdef __cplusplus
}
#endif

#endif
