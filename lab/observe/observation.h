/* A running process and its workers, over time. */
#ifndef LAB_OBSERVE_OBSERVATION_H
#define LAB_OBSERVE_OBSERVATION_H

#include "lab/diagnose/process_list.h"
#include "lab/observe/observed.h"

#define READING_PERIOD (250 * MS)

/* Big: keep it off the stack. */
struct observation {
  struct relative root;
  char command[160];
  bool has_ended, was_stopped; /* the root */
  int64_t began, read_at, scanned_at, marked_at;
  unsigned seed;
  bool is_in_the_way; /* every CPU of ours has a holder of a GIL on it */
  int64_t burst_at;   /* then, how far into this reading's period the samples begin */

  struct observed *members[BOARD_PROCESSES];
  size_t count;
  uint64_t missed[MISS_COUNT];
  enum { SWITCH_UNTOUCHED, SWITCH_OFF, SWITCH_ON } lend_switch;

  struct judged_process ended[LISTED_PROCESSES + 1];
  size_t ended_count;
  struct judged_process folded;

  struct history history;
  struct losses rates; /* how many threads waited, on average since the reading before */
};

/* Close it even if it fails. */
int observation_open(struct observation *observation, pid_t pid, struct error *error);
void observation_close(struct observation *observation);

/* Takes any samples that are needed. Returns when it is to be called again. */
int64_t observation_step(struct observation *observation);

/* Once in READING_PERIOD, and at the end. */
void observation_read(struct observation *observation);

/* How many of its processes can be told to lend, and how many of them do. */
size_t observation_count_probes(const struct observation *observation, size_t *lending);

/* For all of them, and for those that come later. */
void observation_lend(struct observation *observation, bool lends);

/* Ranked: every process over the whole time, or the living ones over the last few seconds. */
struct judged_process *observation_judge(const struct observation *observation, bool lately,
                                         size_t *count);
void judged_free(struct judged_process *processes, size_t count);

#endif
