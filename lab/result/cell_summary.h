/* What a cell's raw runs add up to. */
#ifndef LAB_RESULT_CELL_SUMMARY_H
#define LAB_RESULT_CELL_SUMMARY_H

#include "lab/result/cell.h"

/* The bounds past which a cell is flagged. */
#define UNSTABLE_RATIO 1.5 /* of its best run to its worst; and of its interval's ends */
#define KEEPS_UP 0.9       /* of a fixed rate */
#define FEW_REQUESTS 100   /* in all its runs */
#define BUSY_CPUS 0.3      /* used by other processes, in the median run */
#define STEAL_CPUS 0.1     /* withheld by the hypervisor, likewise */

/* Sets the cell's medians and flags from its runs. */
void cell_summarize(struct cell *cell);

/* Sets only what a file from an earlier release lacks: the confidence interval, and the marks on
 * percentiles. */
void cell_complete(struct cell *cell);

#endif
