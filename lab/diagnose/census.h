/* A process on the board, copied out and made safe. Whatever the board holds, the names here are
 * printable and the times lie within the run. */
#ifndef LAB_DIAGNOSE_CENSUS_H
#define LAB_DIAGNOSE_CENSUS_H

#include "counters/tally.h"
#include "counters/track.h"
#include "lab/diagnose/share.h"

struct thread_census {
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
      unanswered_ns, hand_overs, hand_over_ns;
  struct board_visit visits[BOARD_VISITS];

  struct gil_ring ring;       /* on the board; or */
  convoy_gil_event_t *events; /* a copy, made by census_keep_events */
  size_t event_count;
  uint64_t dropped_events;
};

/* A zeroed one is empty. */
struct census {
  int64_t pid;     /* 0 for a sum */
  uint64_t folded; /* for a sum: of how many */
  char python[40];
  char command[160];
  enum sight sight;
  enum threading threading;
  uint64_t locks;
  int64_t interval; /* 0 if no thread waited */
  int64_t started_at;
  uint64_t life_ns;
  struct thread_census *threads;
  size_t count;
};

/* Whether the process at `index` has filled in its record. */
bool census_is_ready(const struct share *share, size_t index);

/* Whether its pid is known to be gone. A zombie still has one. */
bool census_is_gone(const struct share *share, size_t index);

/* Holds and waits in progress count up to `until`. That may be 0 for a process that ended at a time
 * unknown: its last sign of life then stands in. */
struct census census_take(const struct share *share, size_t index, int64_t until);

/* Copies the threads' events, up to `*budget` in all, so that the board's record can go. */
void census_keep_events(struct census *census, size_t *budget);

/* Frees the records of a process that writes no more. */
void census_clear_board(const struct share *share, size_t index);

/* Adds `part` to a sum, whose threads are two sums. */
void census_fold(struct census *sum, const struct census *part);

void census_free(struct census *census);

struct track census_track(const struct census *census, const struct thread_census *thread);

/* False if `site`, from a visit, is none. */
bool census_read_site(const struct share *share, uint64_t site, struct code_line *at,
                      struct code_line *from);

#endif
