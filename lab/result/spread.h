/* The median of a few repeats, its confidence interval, and their range. */
#ifndef LAB_RESULT_SPREAD_H
#define LAB_RESULT_SPREAD_H

#include "common/record.h"

/* The fewest values whose range holds the true median 95 times in 100. */
#define RUNS_FOR_AN_INTERVAL 6

/* All NaN if there were no values. */
struct spread {
  double median, low, high;
  double ci_low, ci_high; /* 95% or more, whatever the distribution; NaN with too few values */
};

extern const struct member spread_members[];

/* Skips NaNs, and reorders `values`. */
struct spread spread_of(double *values, size_t count);

/* Of the number at `path` in each of a table's rows, or the like. */
struct spread spread_at(const json_t *array, const char *path);

json_t *spread_to_json(struct spread spread);

#endif
