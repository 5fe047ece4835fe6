/* What a cell's raw runs add up to, and what cells say about each other. */
#ifndef LAB_RESULT_CELLS_H
#define LAB_RESULT_CELLS_H

#include "lab/result/axes.h"

#define MAX_CELLS 10000

/* The bounds past which a cell is flagged. */
#define UNSTABLE_RATIO 1.5 /* of its best run to its worst */
#define FEW_REQUESTS 100   /* in all its runs */
#define BUSY_CPUS 0.3      /* used by other processes, in the median run */

/* With fewer runs, ranges that do not overlap could too easily be chance. */
#define RUNS_FOR_A_CONCLUSION 3

/* Sets the cell's medians and flags from its runs. */
void cell_summarize(json_t *cell);

/* Sets "model_rps" and "ratio_to_convoy" in every cell. */
void cells_relate(json_t *cells);

double cell_rps(const json_t *cell);
bool cell_has_status(const json_t *cell, const char *status);
bool cell_is_convoy(const json_t *cell);

/* Its status unless that is "done", and its flags. */
struct text cell_remarks(const json_t *cell);

/* Adds a note for each flag that occurs under "remarks" in a table's rows. */
void cells_explain_remarks(json_t *table);

/* Whether the runs support saying that one is faster than the other. */
bool cells_differ(const json_t *a, const json_t *b);

/* The cells that have at least one run. A new array. */
json_t *cells_measured(const json_t *cells);

#endif
