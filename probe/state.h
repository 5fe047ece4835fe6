/* What the probe knows of a GIL and of a thread. All of it is private to the process. */
#ifndef PROBE_STATE_H
#define PROBE_STATE_H

#include "gil/os.h"
#include "gil/ring.h"

#include <errno.h>
#include <stdalign.h>

/* The interpreter's four objects. */
struct lock_parts {
  pthread_mutex_t *mutex, *switch_mutex;
  pthread_cond_t *cond, *switch_cond;
  clockid_t clock; /* of the deadlines on both */
  /* A subinterpreter's are not, and may be freed once another thread has the lock. */
  bool are_static;
  bool can_be_off;  /* the build is free-threaded */
  bool was_running; /* before the probe came, so `clock` is a guess until a thread waits */
};

/* From 3.7, what the interpreter keeps just in front of `cond`. The probe only reads it. */
struct lock_words {
  _Atomic int enabled; /* only if free-threaded: 0 for off, INT_MAX for on for good */
  unsigned long interval;
  void *_Atomic last_holder; /* a thread state */
  _Atomic int locked;
  unsigned long switch_number;
};

static inline const struct lock_words *lock_words(const struct lock_parts *parts) {
  return (const struct lock_words *)parts->cond - 1;
}

struct lock {
  struct lock_parts parts;
  _Atomic uint64_t interval_ns; /* 0 until a thread has waited; relaxed, being an estimate */
  /* These are under the mutex, and seldom written. The first six are its orders: see apply.c. */
  uint64_t counts_until;
  struct board_thread *stand_in; /* counts a hold in the middle of which counting began; or NULL */
  uint64_t stand_in_since;
  uint32_t serial;
  bool lends;
  bool is_watched;
  bool is_active;     /* "lend" is at work */
  bool is_unheard;    /* the standing request cannot reach the holder */
  bool has_timed_out; /* a wait timed out while "lend" was idle */

  /* Under the interpreter's mutex, like its own flag. They change at every hand-over, so they share
   * one cache line. */
  alignas(GIL_CACHE_LINE) uint32_t holder; /* a thread's id, or 0 */
  uint32_t last_holder;
  uint32_t switches;
  uint32_t asker; /* who asked for a drop since the last take, or 0 */
  uint32_t requests;
  uint64_t asked_at;   /* 0 once the holder has answered */
  uint64_t overdue_ns; /* the sum of the late answers */

  /* Only while it is counted. */
  uint32_t holder_tid, late_tid;  /* of the last holder, and of the last that answered late */
  uint64_t late_ns;               /* by how much */
  const void *_Atomic rush_token; /* of a thread that is in a rush, or NULL: see rush.h */
  struct thread *rusher;          /* which only that thread may follow */
  bool ends_rush;                 /* at the next take */
};

enum thread_state { THREAD_OUTSIDE, THREAD_WAITING, THREAD_HOLDING };

/* A wait in progress, as watch.c has judged it so far. */
struct wait {
  bool brief;
  bool is_unheard;
  uint32_t requests, switches; /* the lock's, at the start */
  uint64_t overdue_before;     /* likewise */
  uint64_t away_ns;            /* between its release and this wait */
  uint64_t woke_at;
  uint64_t convoy_ns, repeat_ns, late_ns, overdue_ns, unheard_ns;
  uint64_t overslept_ns, silent_ns; /* the first is as much of the second as has been counted */
  uint64_t latest_answer_ns;        /* of any holder meanwhile */
  uint32_t culprit;                 /* that holder's tid */
};

struct rush {
  struct lock *lock;              /* that last had this thread's token */
  uint64_t began_at;              /* the present lot of takes */
  unsigned takes, timed_takes;    /* so far, and up to the last that read the clock */
  uint64_t hold_sum, absence_sum; /* of recent samples */
  bool gaps_are_holds;
  uint64_t sites; /* a bit for each from which it has released the lock lately */
  bool is_on;     /* for this lot */
  uint64_t tick;  /* at its last event that read the clock; 0 while the rush is paused */
};

struct thread {
  uint32_t id;  /* 0 until it first meets a GIL */
  uint32_t tid; /* the kernel's, once it has a record */
  enum thread_state state;
  uint64_t since;    /* when that state began */
  uint64_t burst_ns; /* time held since its last release of its own accord */
  bool was_asked;    /* a request stood at its last release */
  bool was_forced;   /* and, as it turned out, that release was no choice of its own */
  bool has_asked;    /* its last wait ended in a drop request, and it has kept the mutex since */
  bool is_in_backlog;
  uint64_t interval_read_at, interval_sample;

  struct board_thread *record;      /* NULL unless it is being counted */
  struct board_thread *kept_record; /* the same, from the first time on */
  uint64_t refused_under;           /* the serial of the orders, plus one, when there was no room */
  struct gil_ring ring;
  struct wait wait;
  struct rush rush;
  const void *python_state; /* at its last release; see interpreters.h */
  uint64_t switch_wait_ns;  /* spent in the forced switch before this wait */
};

/* A preloaded library's thread-local data can be reached without a call. One that comes later would
 * have to take it from a reserve of a few hundred bytes, which libraries such as libgomp need. */
#ifdef PROBE_COMES_LATE
#define THREAD_LOCAL _Thread_local
#else
#define THREAD_LOCAL _Thread_local __attribute__((tls_model("initial-exec")))
#endif

extern THREAD_LOCAL struct thread this_thread;

/* Tells the calling thread from the other living ones. Where this_thread costs a call, it does not.
 */
static inline const void *thread_token(void) {
#if defined(PROBE_COMES_LATE) && (__GNUC__ >= 11 || __clang_major__ >= 14) &&                      \
    (defined(__x86_64__) || defined(__aarch64__))
  return __builtin_thread_pointer();
#else
  return &this_thread;
#endif
}

/* For what is seldom called from a hook that has to be short: it would bring its frame with it. */
#define APART __attribute__((noinline))

static inline uint64_t lock_interval(const struct lock *lock) {
  return atomic_load_explicit(&lock->interval_ns, memory_order_relaxed);
}

static inline bool mutex_is_locked(pthread_mutex_t *mutex) {
  int err = pthread_mutex_trylock(mutex);
  if (err == 0)
    pthread_mutex_unlock(mutex);
  return err == EBUSY;
}

#endif
