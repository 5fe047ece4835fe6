/* The board: memory that `convoy` shares with every process that it watches. The probe writes its
 * counters there, so they outlast the process. A process that `convoy run` did not start has
 * that of its family: see family.h.
 *
 * Neither side trusts it. It holds no pointers and no locks, an index read from it is checked
 * before use, and no decision about the GIL depends on it. Its size is sealed. */
#ifndef PROBE_COUNT_BOARD_H
#define PROBE_COUNT_BOARD_H

#include "gil/ledger.h"
#include "gil/ring.h"
#include "probe/count/counters.h"
#include "probe/count/mailbox.h"
#include "probe/count/waits.h"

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
#define BOARD_RINGS 128
#define BOARD_RING_SLOTS 65536
#define BOARD_RING_BYTES ((BOARD_RING_SLOTS + 8) * sizeof(uint64_t))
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
  MISSED_SAMPLES,
  MISSED_RINGS,
  MISS_COUNT
};

/* A stall in words that may be read while they are written. */
struct board_stall {
  gil_counter_t words[sizeof(struct stall) / sizeof(uint64_t)];
};

#define PAST_STALLS 30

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
  gil_counter_t asked_at;                       /* its latest request for a drop */
  gil_counter_t state; /* the address of Python's state for it; 0 under a subinterpreter's GIL */
  gil_counter_t was_interrupted; /* before its latest wait */
#define DECLARE(name, key, unit) gil_counter_t name;
  THREAD_COUNTERS(DECLARE)
#undef DECLARE
  _Atomic uint32_t wait_lengths[WAIT_BUCKETS];

  gil_counter_t started_at; /* written last */
  gil_counter_t ended_at;
  gil_counter_t folded, folded_life_ns; /* for a sum: how many, and how long they lived */
  _Atomic uint32_t tid; /* 0 for a holder that has yet to meet the probe: see apply.c */
  uint32_t ring;        /* an index plus one, or 0 */

  /* Only readers write these. */
  char name[16];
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
  gil_counter_t gil;             /* the address of its main GIL's condition variable */
  gil_counter_t owner_at;        /* that of a word which has this record's index plus one */
  gil_counter_t read_by;         /* see mailbox.h, like the next */
  _Atomic unsigned question;     /* a futex */
  char python[40];
  char command[160];
  char name[16]; /* for threads that have none */
  struct board_thread ended[FOLD_COUNT];

  gil_counter_t shortest_stall_ns;
  struct board_stall stalls[STALLS];     /* since a window last began */
  struct stall past_stalls[PAST_STALLS]; /* only readers write these */
};

struct board {
  uint64_t layout; /* BOARD_LAYOUT */
  uint64_t pid_namespace;
  _Atomic uint64_t is_closed; /* `convoy run` has ended */
  _Atomic uint64_t is_silent; /* it gave no answer, and has not looked since: see mailbox.h */
  _Atomic uint64_t loaded;    /* programs that the probe was loaded into */
  _Atomic uint64_t missed[MISS_COUNT];
  _Atomic uint32_t threads_used; /* no record past this many was ever taken */

  /* A record is free while its owner is 0, and is then all zeros. */
  _Atomic uint32_t process_owners[BOARD_PROCESSES]; /* a pid */
  _Atomic uint32_t thread_owners[BOARD_THREADS];    /* a process's index plus one */
  _Atomic uint32_t ring_owners[BOARD_RINGS];        /* likewise */

  struct board_process processes[BOARD_PROCESSES];
  struct board_thread threads[BOARD_THREADS];
  /* The rings of events follow, if there is a trace; and then the mailbox, for --where. */
};

/* Tells a probe of another version or word size that the board is not for it. */
#define BOARD_LAYOUT                                                                               \
  (UINT64_C(0xc0704) << 40 | (uint64_t)sizeof(void *) << 32 | sizeof(struct board))

struct board_parts {
  bool has_rings, has_mailbox;
};

static inline size_t board_size(struct board_parts parts) {
  return sizeof(struct board) + (parts.has_rings ? BOARD_RINGS * BOARD_RING_BYTES : 0) +
         (parts.has_mailbox ? sizeof(struct mailbox) : 0);
}

static inline struct mailbox *board_mailbox(struct board *board, struct board_parts parts) {
  return (void *)((char *)board + board_size((struct board_parts){parts.has_rings}));
}

static inline struct gil_ring board_ring(struct board *board, size_t index) {
  void *words = (char *)(board + 1) + index * BOARD_RING_BYTES;
  return (struct gil_ring){words, BOARD_RING_SLOTS - 1};
}

static inline size_t board_threads_used(const struct board *board) {
  return (size_t)gil_least(board->threads_used, BOARD_THREADS);
}

/* Whether that place has a living thread of the process at `index`. */
static inline bool board_has_thread(const struct board *board, size_t index, size_t slot) {
  return board->thread_owners[slot] == index + 1 && board->threads[slot].started_at != 0 &&
         board->threads[slot].ended_at == 0;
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

static inline void board_read_stalls(const struct board_process *process, struct stall *stalls) {
  for (size_t i = 0; i < STALLS; i++) {
    uint64_t words[sizeof *stalls / sizeof(uint64_t)];
    for (size_t j = 0; j < sizeof words / sizeof *words; j++)
      words[j] = gil_counter_get(&process->stalls[i].words[j]);
    memcpy(&stalls[i], words, sizeof words);
  }
}

static inline void board_write_stalls(struct board_process *process, const struct stall *stalls) {
  uint64_t shortest = UINT64_MAX;
  for (size_t i = 0; i < STALLS; i++) {
    uint64_t words[sizeof *stalls / sizeof(uint64_t)];
    memcpy(words, &stalls[i], sizeof words);
    for (size_t j = 0; j < sizeof words / sizeof *words; j++)
      gil_counter_set(&process->stalls[i].words[j], words[j]);
    shortest = gil_least(shortest, stalls[i].wait_ns);
  }
  gil_counter_set(&process->shortest_stall_ns, shortest);
}

#endif
