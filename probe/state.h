/* What the probe knows of a GIL and of a thread. All of it is private to the process. */
#ifndef PROBE_STATE_H
#define PROBE_STATE_H

#include "gil/policy/lend_rules.h"
#include "probe/count/board.h"

#include <errno.h>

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

/* See lend_loan.c. */
struct loan {
  unsigned char state;
  bool is_offered;
  bool borrower_keeps, lender_computes;
  int16_t holder_cpu;
  uint32_t borrower, lender;
  uint32_t burst; /* the borrower's */
};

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
  uint32_t keeper;        /* see lend_keep.c */
  _Atomic uint32_t keeps; /* likewise; may be read without the mutex */
  uint64_t asked_at;      /* 0 once the holder has answered */
  uint64_t overdue_ns;    /* the sum of the late answers */
  struct loan loan;

  /* Only while the holder is in a streak; see lend_keep.c. */
  unsigned light_keeps; /* that are left before one is timed */
  uint64_t light_sites;
  const void *light_keeper; /* by thread_token */

  /* Only while it is counted. */
  uint32_t holder_tid, late_tid; /* of the last holder, and of the last that answered late */
  uint64_t late_ns;              /* by how much */

  /* Apart, or the lender would keep pulling the rest away from the borrower. */
  alignas(GIL_CACHE_LINE) _Atomic unsigned cue;

  /* For "lend", and under that mutex too. A loan is on offer without them. */
  alignas(GIL_CACHE_LINE) uint64_t lent_at;
  uint64_t idle_at;
  uint64_t keep_lost_at;   /* when a keep last ended without its keeper */
  uint32_t last_loser;     /* that keeper */
  uint64_t stayed_away_at; /* when a watcher last had to end one, or lend became active */
  uint64_t close_watch_until;
  uint64_t fed_at;           /* when a thread last preempted the one that woke it */
  unsigned outsiders;        /* who wait as in CPython, though it is active */
  unsigned watchers;         /* of the sleepers */
  uint64_t crowded_at;       /* when a thread last asked a worse level's holder on its own CPU */
  uint64_t steps;            /* out of the line */
  _Atomic unsigned sleepers; /* may be read without the mutex */
  struct lend_line line;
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

/* The moves between these are listed in lend.c. */
enum lend_state {
  LEND_IDLE,
  LEND_ARRIVED,
  LEND_ASKING,
  LEND_JOINING,
  LEND_QUEUED,
  LEND_HOLDING,
  LEND_AWAY,
  LEND_KEEPING,
  LEND_LENDING,
  LEND_YIELDING,
  LEND_PLACED
};

/* See lend_activity.c. */
struct lend_signs {
  uint64_t computed, computed_at;
  uint64_t timed_since, released_at; /* 0 unless this hold, or this absence, is timed */
  unsigned untimed;
  bool is_caught;
};

/* See feed.c. */
struct feed {
  uint32_t waker;       /* who woke it since it last came for the GIL, or 0 */
  uint32_t feeder;      /* that thread, once it has come */
  uint32_t woken_on;    /* the semaphore that it last had from another */
  unsigned passes;      /* of that, from one woken thread to the next */
  unsigned preemptions; /* of its feeders */
  uint64_t gap, visit;  /* before the last of those; and the time held since */
  uint64_t plain_visit; /* after the least gap */
};

/* A call that does not wait, made so that other threads can run. A poll may have found work. */
enum yield { NO_YIELD, YIELD_BY_POLL, YIELD_ONLY };

/* A thread under "lend". */
struct lend_thread {
  enum lend_state state;
  bool is_contended;       /* it waited for its present hold */
  uint64_t held_since;     /* through any releases in which it kept the lock */
  struct lend_place place; /* in its present wait or hold, or the one to come if it was forced */
  struct lend_habits habits;
  struct lend_signs signs;

  /* See lend_keep.c. */
  enum yield yield;     /* since its last release */
  uint64_t light_sites; /* a bit for each slot of `absences` */
  struct lend_absences absences;

  struct feed feed;

  /* Where it stood in the line. That is good only while no other thread has stepped out. */
  struct lend_place *ahead;
  const struct lock *left;
  uint64_t left_at_step;
};

struct thread {
  uint32_t id;  /* 0 until it first meets a GIL */
  uint32_t tid; /* the kernel's, once it has a record */
  enum thread_state state;
  uint64_t since;    /* when that state began */
  uint64_t burst_ns; /* time held since its last release of its own accord */
  bool was_asked;    /* a request stood at its last release */
  bool was_forced;   /* and, as it turned out, that release was no choice of its own */
  bool is_in_backlog;
  uint64_t interval_read_at, interval_sample;

  struct lend_thread lend;

  struct board_thread *record;      /* NULL unless it is being counted */
  struct board_thread *kept_record; /* the same, from the first time on */
  uint64_t refused_under;           /* the serial of the orders, plus one, when there was no room */
  struct gil_ring ring;
  struct wait wait;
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

/* For a mutex that a running thread is about to unlock, when a sleep would cost more than a loan.
 */
static inline void mutex_lock_soon(pthread_mutex_t *mutex) {
  for (int tries = 0; tries < 64; tries++) {
    if (pthread_mutex_trylock(mutex) == 0)
      return;
    gil_cpu_relax();
  }
  pthread_mutex_lock(mutex);
}

#endif
