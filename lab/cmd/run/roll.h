/* The roll of processes under `convoy run`. It notes when each ends, takes its counters off the
 * board, and so makes room for more. */
#ifndef LAB_CMD_RUN_ROLL_H
#define LAB_CMD_RUN_ROLL_H

#include "lab/diagnose/diagnosis.h"

#define LISTED_PROCESSES 64 /* ended ones; those that lost least are folded into a sum */

struct entry {
  struct census census;
  struct judgement judgement;
  bool still_running;
};

/* One that is still on the board. */
struct tracked {
  bool known;
  int pidfd; /* or -1 */
  int64_t stretch_began;
  struct losses at_stretch_start, worst;
};

/* Big: keep it off the stack. A zeroed one needs only `share`. */
struct roll {
  const struct share *share;
  struct tracked tracked[BOARD_PROCESSES];
  struct entry entries[LISTED_PROCESSES + BOARD_PROCESSES + 1];
  size_t count;
  struct census folded;
};

/* Sleeps for a moment, or until a process ends or `fd` is readable. Then looks at the board. */
void roll_wait(struct roll *roll, int fd);

/* Enters those that are left. The entries then start with the one that decides the verdict. */
void roll_close(struct roll *roll);

void roll_free(struct roll *roll);

#endif
