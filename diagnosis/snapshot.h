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

/* A board, as a reader has it. A zeroed one is closed. */
struct board_map {
  struct board *board;
  struct board_parts parts;
  int fd;
  int64_t opened_at;
  int64_t clock_lead; /* of the process's clock over ours, in another time namespace */
  char name[32];
};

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

/* Whether the process at `index` has filled in its record. */
bool snapshot_is_ready(const struct board_map *map, size_t index);

/* Whether its pid is known to be gone. A zombie still has one. */
bool snapshot_is_gone(const struct board_map *map, size_t index);

/* The hold of the main GIL that is in progress, and the waiting behind it. */
struct present_hold {
  int64_t slot; /* -1 if there is none */
  unsigned waiters;
  uint64_t caused_ns, late_ns;
};

struct present_hold snapshot_present_hold(const struct board *board, size_t index, int64_t now);

/* Whether the thread waits for the main GIL, and has not gone silent. */
bool snapshot_is_waiting(const struct board *board, size_t index, size_t slot, int64_t now);

/* Holds and waits in progress count up to `until`. That may be 0 for a process that ended at a time
 * unknown: its last sign of life then stands in. It is by our clock, and so is the snapshot. */
struct snapshot snapshot_take(const struct board_map *map, size_t index, int64_t until);

/* Frees the records of a process that writes no more. */
void snapshot_clear_board(const struct board_map *map, size_t index);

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

/* Of one that has no events. */
struct snapshot snapshot_copy(const struct snapshot *snapshot);

void snapshot_free(struct snapshot *snapshot);

/* The length that so many of its ended waits did not pass, within 6%. 0 if there were none. */
uint64_t wait_percentile(const struct thread_snapshot *thread, double share);

#endif
