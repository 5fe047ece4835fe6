/* The code that held and that waited, by function, over the processes that ran one command. */
#ifndef LAB_REPORT_SECTIONS_RUN_CULPRITS_H
#define LAB_REPORT_SECTIONS_RUN_CULPRITS_H

#include "common/json.h"

/* A function, or the garbage collector wherever it ran. */
struct culprit {
  const json_t *line; /* its entry that has the most waiting */
  bool is_collector;
  bool was_interrupted;
  bool has_namesake; /* another's file has the same short path */
  double wait_s;
};

/* Heaviest first. */
struct culprits {
  struct culprit *at;
  size_t count;
  double wait_s;
};

/* It points into the run. */
struct run_blame {
  struct culprits holders, waiters;
  size_t processes;
  double wait_s; /* all that their threads waited */
};

/* Of every process with the same command as `process`. With `by_line`, a culprit is one line. */
struct run_blame run_blame_of(const json_t *run, const json_t *process, bool by_line);
void run_blame_free(struct run_blame *blame);

bool culprit_is_own(const struct culprit *culprit);

/* "slow()", or "the garbage collector". */
struct text culprit_name(const struct culprit *culprit);

/* "views.py:26 in slow, calling render". */
struct text culprit_place(const struct culprit *culprit);

#endif
