/* A cell's status and flags in a table, and the notes that explain them. */
#ifndef LAB_RESULT_REMARKS_H
#define LAB_RESULT_REMARKS_H

#include "lab/result/cell.h"

/* Its status unless it is done, and its flags. A range only grows with the runs, so "unstable" is
 * left out where there is a confidence interval to go by. */
struct text remarks_on(const struct cell *cell);

/* Adds a note for each flag that occurs under "remarks" in a table's rows. */
void remarks_explain(json_t *table);

#endif
