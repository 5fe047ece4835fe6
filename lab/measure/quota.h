/* A cgroup's limit on CPU time, as from `docker run --cpus`. A process that reaches it is stopped
 * for the rest of the period, which from inside looks just like a wait for a lock. */
#ifndef LAB_MEASURE_QUOTA_H
#define LAB_MEASURE_QUOTA_H

#include "lab/result/run.h"

#include <limits.h>

struct quota {
  double cpus; /* the tightest limit of our group and its parents; NaN if there is none */
  int version;
  char folder[PATH_MAX]; /* our group's */
  size_t mount_length;   /* of the part of `folder` that is the topmost group in sight */
};

/* Totals of all those groups that have a limit. */
struct throttling {
  double periods, seconds;
};

/* `root` goes in front of every path: "" for this machine. */
void quota_load(struct quota *quota, const char *root);

/* Ours, loaded once. CONVOY_FSROOT gives another root, for tests. */
const struct quota *quota_here(void);

struct throttling quota_throttling(const struct quota *quota);

/* Sets whether the run was throttled, and for how long. */
void quota_describe(struct run *run, struct throttling before, struct throttling after);

#endif
