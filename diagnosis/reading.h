/* From a board to a snapshot. Like snapshot.c, this runs in the module too. */
#ifndef DIAGNOSIS_READING_H
#define DIAGNOSIS_READING_H

#include "diagnosis/snapshot.h"

/* A board, as a reader has it. A zeroed one is closed. */
struct board_map {
  struct board *board;
  struct board_parts parts;
  int fd;
  int64_t opened_at;
  int64_t clock_lead; /* of the process's clock over ours, in another time namespace */
  char name[32];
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

#endif
