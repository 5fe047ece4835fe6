/* Figures from the difference between two readings of a server's stats. */
#ifndef LAB_MEASURE_COUNTERS_H
#define LAB_MEASURE_COUNTERS_H

#include "lab/result/run.h"

/* Adds waits, spinner work, fairness and switches to `run`; NaN where the server cannot tell. */
void counters_describe(struct run *run, const json_t *before, const json_t *after);

/* Afterwards, for a mixed load. No thread has a role there, so only a count of waits is left: those
 * after I/O, for each request to either path. */
void counters_describe_mixed(struct run *run, const json_t *before, const json_t *after);

#endif
