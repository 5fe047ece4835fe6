/* Has an interpreter do one of the chores of chores.py. */
#ifndef LAB_CMD_BENCH_CHORE_H
#define LAB_CMD_BENCH_CHORE_H

#include "common/json.h"

struct chore {
  const char *python;
  const char *name;
  struct text amount;
  int64_t interval;  /* for sys.setswitchinterval, or 0 */
  bool is_pinned;    /* to one core, since two may differ in speed */
  json_t *variables; /* for its environment, or NULL */
};

/* Its figure, or NaN. */
double chore_run(const struct chore *chore, struct error *error);

/* The same under the probe, as `convoy run` has it. `board_bytes` may be NULL. */
double chore_run_watched(struct chore chore, const char *policy, double *board_bytes,
                         struct error *error);

#endif
