/* Waiting over a whole run, in a fixed number of steps. They double in length as the run goes on.
 */
#ifndef LAB_DIAGNOSE_HISTORY_H
#define LAB_DIAGNOSE_HISTORY_H

#include "diagnosis/diagnosis.h"

#define HISTORY_STEPS 240
#define HISTORY_FIRST_STEP (50 * MS)

/* A zeroed one is empty. */
struct history {
  unsigned doublings;
  size_t count;
  struct losses steps[HISTORY_STEPS];
};

/* What a process had lost when it was last read. Times are since the start of the run. */
struct history_mark {
  int64_t at;
  struct losses losses;
};

int64_t history_step(const struct history *history);

/* Spreads what is new evenly over the time since the mark, and moves that on. */
void history_add(struct history *history, struct history_mark *mark, struct history_mark now);

#endif
