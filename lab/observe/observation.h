/* A running process and its workers, over time. */
#ifndef LAB_OBSERVE_OBSERVATION_H
#define LAB_OBSERVE_OBSERVATION_H

#include "lab/inspect/pace.h"
#include "lab/observe/observed.h"

#define READING_PERIOD (250 * MS)

/* Big: keep it off the stack. A zeroed one needs what its roster needs, but for `began`. */
struct observation {
  struct relative root;
  char command[160];
  bool has_ended, was_stopped; /* the root */
  int64_t read_at, scanned_at, marked_at, idle_viewed_at;
  unsigned seed;
  struct pace pace;
  bool bursts;      /* since we are in the way */
  int64_t burst_at; /* then, how far into this reading's period the samples begin */

  struct observed *members[BOARD_PROCESSES];
  size_t count, room; /* which the limit on open files may make less */
  bool lends;         /* any of them, when last there was one that could */
  bool was_switched;  /* by us */

  struct roster roster; /* has only those that have ended, until the finish */
  struct losses rates;  /* how many threads waited, on average since the reading before */
};

/* Close it even if it fails. */
int observation_open(struct observation *observation, pid_t pid, struct error *error);
void observation_close(struct observation *observation);

/* Once in READING_PERIOD, and at the end. */
void observation_read(struct observation *observation);

/* How many of its processes can be told to lend, and how many of them do. */
size_t observation_count_probes(const struct observation *observation, size_t *lending);

/* For all of them. Those that come later are then made to do as they do. */
void observation_lend(struct observation *observation, bool lends);

/* `observation_lately` starts from now. */
void observation_forget(struct observation *observation);

/* Enters the living in the roster, and closes that. */
void observation_finish(struct observation *observation);

/* The living over the last few seconds, ranked. */
struct judged_process *observation_lately(const struct observation *observation, size_t *count);
void judged_free(struct judged_process *processes, size_t count);

#endif
