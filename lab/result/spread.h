/* The median and the range of a few repeats. */
#ifndef LAB_RESULT_SPREAD_H
#define LAB_RESULT_SPREAD_H

#include "common/json.h"

/* All NaN if there were no values. */
struct spread {
  double median, low, high;
};

/* Skips NaNs, and reorders `values`. */
struct spread spread_of(double *values, size_t count);

/* Of the number at `path` in each object of `array`. */
struct spread spread_at(const json_t *array, const char *path);

json_t *spread_to_json(struct spread spread);

#endif
