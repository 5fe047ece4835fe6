/* What a cell's raw runs add up to, and what cells say about each other. */
#ifndef LAB_RESULT_CELLS_H
#define LAB_RESULT_CELLS_H

#include "lab/result/axes.h"

#define MAX_CELLS 10000

/* The bounds past which a cell is flagged. */
#define UNSTABLE_RATIO 1.5 /* of its best run to its worst; and of its interval's ends */
#define FEW_REQUESTS 100   /* in all its runs */
#define BUSY_CPUS 0.3      /* used by other processes, in the median run */
#define STEAL_CPUS 0.1     /* withheld by the hypervisor, likewise */

#define CELL_UNSTABLE "unstable"
#define CELL_WIDE "wide"
#define CELL_FEW "few"
#define CELL_BUSY "busy"
#define CELL_STEAL "steal"
#define CELL_THROTTLED "throttled"

/* Sets the cell's medians and flags from its runs. */
void cell_summarize(json_t *cell);

/* Sets only what a file from an earlier release lacks, or has wrong: the confidence intervals, the
 * marks on percentiles, and where the model applies. */
void cells_complete(json_t *cells);

/* Sets "model_rps" and "ratio_to_convoy" in every cell. */
void cells_relate(json_t *cells);

double cell_rps(const json_t *cell);
bool cell_has_status(const json_t *cell, const char *status);
bool cell_has_flag(const json_t *cell, const char *flag);
size_t cells_count_flagged(const json_t *cells, const char *flag);
bool cell_has_placement(const json_t *cell, enum placement placement);
bool cell_is_convoy(const json_t *cell);
double cell_spinners(const json_t *cell); /* plain and chatty */
size_t cell_run_count(const json_t *cell);
size_t cells_most_runs(const json_t *cells);

/* Its status unless that is "done", and its flags. A range only grows with the runs, so "unstable"
 * is left out where there is a confidence interval to go by. */
struct text cell_remarks(const json_t *cell);

/* Adds a note for each flag that occurs under "remarks" in a table's rows. */
void cells_explain_remarks(json_t *table);

/* The latest "sitting" of any run: 0 until a sweep is resumed, and -1 if there are no runs. */
int64_t cells_last_sitting(const json_t *cells);

/* A new array. */
json_t *cells_with_rps(const json_t *cells);

#endif
