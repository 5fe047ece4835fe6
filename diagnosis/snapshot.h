/* A process on the board, copied out and made safe. Whatever the board holds, the names here are
 * printable and the times lie within the run.
 *
 * The module runs this inside other people's programs, so it never exits or prints. */
#ifndef DIAGNOSIS_SNAPSHOT_H
#define DIAGNOSIS_SNAPSHOT_H

#include "counters/tally.h"
#include "probe/count/board.h"

/* Keeps a count within what JSON and a sum can hold. */
#define MOST_COUNT (UINT64_C(1) << 48)

#define KNOWN_STALLS (STALLS + PAST_STALLS)

struct thread_snapshot {
  char name[THREAD_NAME_BYTES];
  int64_t tid;     /* 0 for a sum */
  int64_t slot;    /* its place on the board; -1 for a sum */
  uint64_t folded; /* for a sum: of how many */
  bool computes;
  bool ended;
  int64_t started_at;
  uint64_t life_ns;
  struct tally tally;
#define DECLARE(name, key, unit) uint64_t name;
  THREAD_COUNTERS(DECLARE)
#undef DECLARE
  uint32_t wait_lengths[WAIT_BUCKETS];
  uint64_t longest_hold_ns;
  uint64_t recent_wait_ns, recent_hold_ns; /* the longest since a window last began */
  struct board_peak past_waits[BOARD_PEAKS], past_holds[BOARD_PEAKS];

  struct gil_ring ring;       /* on the board; or */
  convoy_gil_event_t *events; /* a copy, made by snapshot_keep_events */
  size_t event_count;
  uint64_t dropped_events;
};

/* A zeroed one is empty. */
struct snapshot {
  int64_t pid;     /* 0 for a sum */
  uint64_t folded; /* for a sum: of how many */
  char python[40];
  char command[160];
  enum visibility visibility;
  enum threading threading;
  bool lends;
  uint64_t policy_changes;
  bool is_sampled; /* from outside, so its figures are estimates */
  bool is_short;   /* of some threads, for want of memory */
  uint64_t locks;
  int64_t interval; /* 0 if no thread waited */
  int64_t started_at, taken_at;
  uint64_t life_ns;
  uint64_t starved_ns; /* of the time by which its holders were overdue: they lacked a CPU */
  struct stall stalls[KNOWN_STALLS]; /* longest first; more than are told, for a window's sake */
  struct thread_snapshot *threads;
  size_t count, room;
};

/* A blank thread at its end, or NULL. */
struct thread_snapshot *snapshot_add_thread(struct snapshot *snapshot);

/* The sum of its ended threads that compute, or of the others. It is made if need be, or NULL. */
struct thread_snapshot *snapshot_sum(struct snapshot *snapshot, bool computes);
void snapshot_fold_thread(struct snapshot *into, const struct thread_snapshot *part);

void thread_snapshot_add(struct thread_snapshot *sum, const struct thread_snapshot *part);

/* All of its threads as one. */
struct thread_snapshot snapshot_total(const struct snapshot *snapshot);

/* Adds `part` to a sum, whose threads are two sums. */
void snapshot_fold(struct snapshot *sum, const struct snapshot *part);

/* Makes its texts printable and its figures fit each other, whatever was done to them. */
void snapshot_tidy(struct snapshot *snapshot);
void thread_snapshot_tidy(struct thread_snapshot *thread);

/* Of one that has no events. */
struct snapshot snapshot_copy(const struct snapshot *snapshot);

void snapshot_free(struct snapshot *snapshot);

/* The length that so many of its ended waits did not pass, within 6%. 0 if there were none. */
uint64_t wait_percentile(const struct thread_snapshot *thread, double share);

#endif
