/* A process on the board, copied out and made safe. Whatever the board holds, the names here are
 * printable and the times lie within the run. */
#ifndef LAB_DIAGNOSE_SNAPSHOT_H
#define LAB_DIAGNOSE_SNAPSHOT_H

#include "counters/tally.h"
#include "counters/track.h"
#include "lab/diagnose/board_map.h"

struct thread_snapshot {
  char name[64];
  int64_t tid;     /* 0 for a sum */
  int64_t slot;    /* its place on the board; -1 for a sum */
  uint64_t folded; /* for a sum: of how many */
  bool computes;
  bool ended;
  int64_t started_at;
  uint64_t life_ns;
  struct tally tally;
  uint64_t longest_hold_ns, convoy_waits, convoy_ns, repeat_ns, overdue_ns, unheard_ns,
      unanswered_ns, hand_overs, hand_over_ns, caused_ns;
  struct board_visit visits[BOARD_VISITS];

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
  uint64_t locks;
  int64_t interval; /* 0 if no thread waited */
  int64_t started_at;
  uint64_t life_ns;
  struct thread_snapshot *threads;
  size_t count;
};

/* Whether the process at `index` has filled in its record. */
bool snapshot_is_ready(const struct board_map *map, size_t index);

/* Whether its pid is known to be gone. A zombie still has one. */
bool snapshot_is_gone(const struct board_map *map, size_t index);

/* Holds and waits in progress count up to `until`. That may be 0 for a process that ended at a time
 * unknown: its last sign of life then stands in. */
struct snapshot snapshot_take(const struct board_map *map, size_t index, int64_t until);

/* Copies the threads' events, up to `*budget` in all, so that the board's record can go. */
void snapshot_keep_events(struct snapshot *snapshot, size_t *budget);

/* Frees the records of a process that writes no more. */
void snapshot_clear_board(const struct board_map *map, size_t index);

/* Adds `part` to a sum, whose threads are two sums. */
void snapshot_fold(struct snapshot *sum, const struct snapshot *part);

void snapshot_free(struct snapshot *snapshot);

struct track snapshot_track(const struct snapshot *snapshot, const struct thread_snapshot *thread);

/* False if `site`, from a visit, is none. */
bool snapshot_read_site(const struct board_map *map, uint64_t site, struct code_line *at,
                        struct code_line *from);

#endif
