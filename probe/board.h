/* The board: memory that `convoy` shares with every process that it watches. The probe writes its
 * counters there, so they outlast the process. A process that `convoy run` did not start has
 * that of its family: see family.h.
 *
 * Neither side trusts it. It holds no pointers and no locks, an index read from it is checked
 * before use, and no decision about the GIL depends on it. Its size is sealed. */
#ifndef PROBE_BOARD_H
#define PROBE_BOARD_H

#include "gil/ledger.h"
#include "gil/ring.h"

#include <stdalign.h>
#include <string.h>

/* "NAME=PATH": the name of a memfd, and where in /proc to open it. */
#define BOARD_VARIABLE "CONVOY_BOARD"
/* These work without a board. */
#define POLICY_VARIABLE "CONVOY_POLICY"
#define INTERVAL_VARIABLE "CONVOY_INTERVAL"
#define IO_SHARE_VARIABLE "CONVOY_IO_SHARE"
#define UNTESTED_VARIABLE "CONVOY_CURE_UNTESTED"

/* A later CPython is only counted: its GIL may look the same, and yet have other rules. */
#define NEWEST_TESTED_MINOR 15
#define UNTESTED_REASON                                                                            \
  "this Python is newer than any that the cure was tested with; " UNTESTED_VARIABLE                \
  "=on cures it anyway"

#define PROBE_POLICIES "cpython, lend"

#define BOARD_PROCESSES 1024 /* alive at once, like the next */
#define BOARD_THREADS 16384
#define BOARD_SITES 4096
#define BOARD_VISITS 16 /* sites for each thread */
#define BOARD_RINGS 128
#define BOARD_RING_SLOTS 65536
#define BOARD_RING_BYTES ((BOARD_RING_SLOTS + 8) * sizeof(uint64_t))
#define SAMPLE_RINGS 128
#define SAMPLE_RING_BYTES 262144
#define SAMPLE_MOST_BYTES 65536
#define SAMPLE_MOST_FRAMES 1024
#define PROCESS_LOCKS 256

/* A thread computes if it holds the lock for this long between releases of its own. */
#define COMPUTING_NS 500000

/* A waiter wakes once an interval. One that is silent for this much longer was stopped, or is gone.
 */
#define SILENCE_NS 500000000

/* What the probe can see of a process. */
enum visibility {
  VISIBILITY_NO_GIL_YET,
  VISIBILITY_WATCHED,
  VISIBILITY_OLD_PYTHON,
  VISIBILITY_PYPY,
  VISIBILITY_NO_LIBC,
  VISIBILITY_NO_THREAD_KEY,
  VISIBILITY_UNKNOWN_FILE,
  VISIBILITY_MISSING_FUNCTION,
  VISIBILITY_UNKNOWN_GIL,
  VISIBILITY_UNKNOWN_WAITS,
  VISIBILITY_COUNT
};

/* A free-threaded build turns its GIL on for a moment at an import, and may leave it on. */
enum threading { THREADING_USUAL, THREADING_GIL_OFF, THREADING_GIL_ON, THREADING_COUNT };

/* What passed a limit. */
enum miss {
  MISSED_PROCESSES,
  MISSED_THREADS,
  MISSED_LOCKS,
  MISSED_SITES,
  MISSED_RINGS,
  MISS_COUNT
};

struct code_line {
  char file[256]; /* its end, if it is longer */
  char function[76];
  uint32_t line;
};

struct board_site {
  _Atomic uint64_t key; /* a hash of the rest, or 0 */
  struct code_line at;
  struct code_line from; /* if `at` is in a library: the nearest caller that is not */
};

/* A thread's sampled time at one site. Written only by a holder of the thread's GIL. */
struct board_visit {
  uint64_t site; /* its index plus one, or 0 */
  uint64_t wait_ns, hold_ns, longest_hold_ns;
  uint64_t interrupted_ns; /* of the holds: those that a request ended */
};

enum sample_kind {
  SAMPLE_HOLDER,
  SAMPLE_COLLECTOR,   /* a holder, in a garbage collection */
  SAMPLE_WAITER,      /* after a release of its own, as for I/O */
  SAMPLE_INTERRUPTED, /* a waiter that was made to drop */
  SAMPLE_KINDS
};

/* Its frames follow, innermost first. Each is a line's number in four bytes, and then the function
 * and the file as strings. The file is empty if it is that of the frame before. */
struct board_sample {
  uint32_t size; /* with the frames */
  uint32_t tid;
  uint64_t weight_ns;
  uint16_t kind;
  uint16_t is_cut; /* its outermost frames are missing */
};

/* One process writes samples here, and `convoy` reads them. The counts are of bytes. */
struct board_samples {
  _Atomic uint64_t written, read;
  char bytes[SAMPLE_RING_BYTES];
};

/* The longest wait or hold of each period between the starts of two windows, oldest first. One is
 * kept only while it is longer than all after it. Only readers write these. */
#define BOARD_PEAKS 3
struct board_peak {
  uint64_t ns, until;
};

/* A thread, or the sum of ended ones. */
struct board_thread {
  alignas(GIL_CACHE_LINE) struct gil_ledger ledger;
  gil_counter_t took_at, last_hold_ns, longest_hold_ns;
  gil_counter_t recent_wait_ns, recent_hold_ns; /* the longest since a reader last cleared them */
  gil_counter_t woke_at;                        /* its latest sign of life in a wait */
  gil_counter_t was_asked, state; /* at its last release; the second is Python's, for the sampler */
  gil_counter_t sampled_at; /* a site's index plus one, if it was sampled since its last release */
  gil_counter_t convoy_waits, convoy_ns, repeat_ns; /* see watch.c */
  gil_counter_t hand_overs, hand_over_ns;           /* likewise */
  gil_counter_t overdue_ns;      /* of its waits: behind a holder that did not answer */
  gil_counter_t unheard_ns;      /* of those: behind one that could not hear; see interpreters.c */
  gil_counter_t unanswered_ns;   /* of its holds: after a request that it did not answer */
  gil_counter_t caused_ns;       /* what others waited while it held; see backlog.h */
  gil_counter_t was_interrupted; /* before its latest wait */

  gil_counter_t started_at; /* written last */
  gil_counter_t ended_at;
  gil_counter_t folded, folded_life_ns; /* for a sum: how many, and how long they lived */
  uint64_t ident;                       /* its pthread_t, by which Python knows it */
  uint32_t tid;
  uint32_t ring; /* an index plus one, or 0 */
  char name[64]; /* from the sampler, or from a reader; empty until then */
  struct board_visit visits[BOARD_VISITS];
  struct board_peak past_waits[BOARD_PEAKS], past_holds[BOARD_PEAKS];
};

enum { FOLD_BRIEF, FOLD_COMPUTING, FOLD_COUNT };

struct board_process {
  gil_counter_t started_at; /* written last */
  gil_counter_t ended_at;   /* 0 after _exit or a fatal signal */
  gil_counter_t gone_at;    /* when it was found to write no more, or 0 */
  gil_counter_t replaced;   /* by an exec, so it writes no more */
  gil_counter_t is_foreign; /* its pid is of another namespace, and means nothing to `convoy` */
  gil_counter_t visibility, threading;
  gil_counter_t lends, policies; /* its policy is "lend"; and how many it has had in turn */
  gil_counter_t interval_ns;     /* 0 until a thread has waited */
  gil_counter_t locks;           /* the most at once */
  gil_counter_t folds;           /* odd while a thread is moving into `ended` */
  gil_counter_t samples;         /* its ring's index plus one, or 0 */
  char python[40];
  char command[160];
  char name[16]; /* for threads that have none */
  struct board_thread ended[FOLD_COUNT];
};

struct board {
  uint64_t layout; /* BOARD_LAYOUT */
  uint64_t pid_namespace;
  _Atomic uint64_t is_closed; /* `convoy run` has ended */
  _Atomic uint64_t loaded;    /* programs that the probe was loaded into */
  _Atomic uint64_t missed[MISS_COUNT];
  _Atomic uint32_t threads_used; /* no record past this many was ever taken */

  /* A record is free while its owner is 0, and is then all zeros. */
  _Atomic uint32_t process_owners[BOARD_PROCESSES]; /* a pid */
  _Atomic uint32_t thread_owners[BOARD_THREADS];    /* a process's index plus one */
  _Atomic uint32_t ring_owners[BOARD_RINGS];        /* likewise */
  _Atomic uint32_t sample_owners[SAMPLE_RINGS];     /* likewise */

  struct board_process processes[BOARD_PROCESSES];
  struct board_thread threads[BOARD_THREADS];
  struct board_site sites[BOARD_SITES];
  /* The rings of events follow, if there is a trace; and then those of samples, for --where. */
};

/* Tells a probe of another version or word size that the board is not for it. */
#define BOARD_LAYOUT                                                                               \
  (UINT64_C(0xc0703) << 40 | (uint64_t)sizeof(void *) << 32 | sizeof(struct board))

struct board_parts {
  bool has_rings, has_samples;
};

static inline size_t board_size(struct board_parts parts) {
  return sizeof(struct board) + (parts.has_rings ? BOARD_RINGS * BOARD_RING_BYTES : 0) +
         (parts.has_samples ? SAMPLE_RINGS * sizeof(struct board_samples) : 0);
}

static inline struct board_samples *board_samples(struct board *board, struct board_parts parts,
                                                  size_t index) {
  void *first = (char *)board + board_size((struct board_parts){parts.has_rings});
  return (struct board_samples *)first + index;
}

static inline struct gil_ring board_ring(struct board *board, size_t index) {
  void *words = (char *)(board + 1) + index * BOARD_RING_BYTES;
  return (struct gil_ring){words, BOARD_RING_SLOTS - 1};
}

static inline size_t board_threads_used(const struct board *board) {
  return (size_t)gil_least(board->threads_used, BOARD_THREADS);
}

static inline void board_note_gone(struct board *board, size_t index, uint64_t now) {
  uint64_t never = 0;
  atomic_compare_exchange_strong(&board->processes[index].gone_at, &never, now);
}

/* Frees the records of a process that writes no more. */
static inline void board_clear_process(struct board *board, size_t index) {
  for (size_t slot = 0; slot < board_threads_used(board); slot++) {
    if (board->thread_owners[slot] == index + 1) {
      memset(&board->threads[slot], 0, sizeof board->threads[slot]);
      board->thread_owners[slot] = 0;
    }
  }
  memset(&board->processes[index], 0, sizeof board->processes[index]);
  board->process_owners[index] = 0;
}

/* A thread that held the lock for less than ten such stretches in all has shown nothing yet. */
static inline bool counters_show_computing(const convoy_gil_counters_t *counters) {
  uint64_t releases =
      counters->acquisitions - gil_least(counters->forced_drops, counters->acquisitions);
  return counters->hold_ns / (releases > 10 ? releases : 10) >= COMPUTING_NS;
}

/* Adds to the visit of that site, or puts it in place of the lightest. */
static inline void visits_add(struct board_visit visits[BOARD_VISITS], struct board_visit more) {
  struct board_visit *visit = visits;
  for (struct board_visit *other = visits; other < visits + BOARD_VISITS; other++)
    if (other->site == more.site ||
        (visit->site != more.site &&
         other->wait_ns + other->hold_ns < visit->wait_ns + visit->hold_ns))
      visit = other;
  if (visit->site != more.site)
    *visit = (struct board_visit){.site = more.site};
  visit->wait_ns += more.wait_ns;
  visit->hold_ns += more.hold_ns;
  visit->interrupted_ns += more.interrupted_ns;
  if (more.longest_hold_ns > visit->longest_hold_ns)
    visit->longest_hold_ns = more.longest_hold_ns;
}

#endif
