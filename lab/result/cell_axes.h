/* A cell's place on the axes: in words, and against another's. */
#ifndef LAB_RESULT_CELL_AXES_H
#define LAB_RESULT_CELL_AXES_H

#include "lab/result/cell.h"

/* "5 ms", "2". */
struct text cell_value(const struct cell *cell, size_t axis);

/* The same as a number, to order by; NaN for a name or for none. */
double cell_number(const struct cell *cell, size_t axis);

/* "5 ms, 2 spinners", for the axes in `which`. */
struct text cell_describe(const struct cell *cell, axis_set which);

/* Orders two cells on one axis; 0 if they are alike there. */
int cell_compare(const struct cell *a, const struct cell *b, size_t axis);

axis_set cell_differences(const struct cell *a, const struct cell *b);

/* The axes on which it is not at the default. */
axis_set cell_unusual(const struct cell *cell);

#endif
