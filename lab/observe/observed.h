/* One running process, seen through its probe if it has one, and else by sampling. */
#ifndef LAB_OBSERVE_OBSERVED_H
#define LAB_OBSERVE_OBSERVED_H

#include "lab/diagnose/roster.h"
#include "lab/inspect/family.h"
#include "lab/observe/closed.h"
#include "lab/observe/link.h"
#include "lab/observe/sampler.h"

enum way { WAY_NOT_PYTHON, WAY_PROBE, WAY_SAMPLES, WAY_BLOCKED };

struct observed {
  struct relative process;
  char command[160];
  enum way way;
  const char *obstacle; /* if the way is blocked */
  bool needs_right;     /* and root would get by */
  bool is_over;         /* it has ended, or is to be seen in another way */
  unsigned checks_due;  /* of its mappings */
  struct link link;     /* open even if only its board is out of reach */
  struct sampler sampler;
  struct inspector inspector;
  struct closed_probe closed; /* if it is sampled though it has a probe */
  bool may_have_lent;         /* meanwhile */

  int64_t began, read_at;
  int64_t unseen;           /* time in which nothing was counted, since we were stopped */
  struct snapshot first;    /* as the probe had it at the start */
  struct snapshot whole;    /* since then */
  struct snapshot marks[2]; /* of `whole`, a moment ago and two */
  struct stretches stretches;
  struct history_mark mark;
};

/* Finds the way to it, and changes nothing. Returns whether it is a Python, as far as we can tell.
 * Close it in any case. */
bool observed_open(struct observed *observed, const struct relative *process,
                   const struct relative *root);
void observed_close(struct observed *observed);

/* NULL if its link will take orders to lend. */
const char *observed_refusal_to_lend(const struct observed *observed);

/* Before any of the rest. `codes` is NULL unless stacks are wanted. */
void observed_begin(struct observed *observed, struct code_table *codes, int64_t now);

/* From time to time: whether it has ended, become another program or gained a probe. */
void observed_check(struct observed *observed);

/* For its inspector; or NULL. */
const struct scene *observed_scene(struct observed *observed, int64_t now);

/* Brings `whole` and the periods up to date, and keeps the probe counting. */
void observed_read(struct observed *observed, struct periods *periods, int64_t now);

/* Moves the marks on. After two calls, `observed_lately` starts from now. */
void observed_mark(struct observed *observed);

/* Each has a snapshot of its own. The first takes what its inspector has found. */
struct judged_process observed_finish(struct observed *observed, int64_t least_stall);
struct judged_process observed_lately(const struct observed *observed, int64_t least_stall);

#endif
