/* Cells of two results, which were measured at different times. The machine may have changed in
 * between, and the cells without spinners show by how much: nothing else can move those. */
#ifndef LAB_RESULT_DRIFT_H
#define LAB_RESULT_DRIFT_H

#include "lab/result/contrast.h"

/* A zeroed one has seen no cell. */
struct drift {
  size_t controls;    /* pairs of cells without spinners */
  double least, most; /* of the later one's RPS over the earlier's */
  double margin;      /* the largest factor, either way, that their runs leave possible */
};

/* Takes note of the same cell in both results, if it has no spinners. */
void drift_observe(struct drift *drift, const struct cell *later, const struct cell *earlier);

/* The verdict on `later`, if the machine may have given or taken a factor of `margin`. */
enum verdict drift_verdict(const struct cell *later, const struct cell *earlier, double margin,
                           double level);

#endif
