#include "lab/result/spread.h"

#include "common/program.h"

#include <math.h>
#include <stdlib.h>

#define NUMBER(name) MEMBER(struct spread, name), MEMBER_NUMBER

const struct member spread_members[] = {{NUMBER(median)}, {NUMBER(low)},     {NUMBER(high)},
                                        {NUMBER(ci_low)}, {NUMBER(ci_high)}, {0}};

static int compare(const void *a, const void *b) {
  double x = *(const double *)a;
  double y = *(const double *)b;
  return (x > y) - (x < y);
}

/* How many values to leave out at each end, or -1 if even the range will not do. Each value is
 * below the true median as a coin shows heads, so the chance of missing it is a binomial tail. */
static int64_t outside_interval(size_t count) {
  double log_chance = -(double)count * M_LN2;
  double tail = exp(log_chance);
  int64_t left_out = -1;
  for (size_t below = 1; 2 * tail <= 0.05; below++, left_out++) {
    log_chance += log((double)(count - below + 1) / (double)below);
    tail += exp(log_chance);
  }
  return left_out;
}

struct spread spread_of(double *values, size_t count) {
  size_t kept = 0;
  for (size_t i = 0; i < count; i++)
    if (!isnan(values[i]))
      values[kept++] = values[i];
  if (kept == 0)
    return (struct spread){NAN, NAN, NAN, NAN, NAN};
  qsort(values, kept, sizeof *values, compare);
  int64_t outside = outside_interval(kept);
  return (struct spread){(values[(kept - 1) / 2] + values[kept / 2]) / 2, values[0],
                         values[kept - 1], outside < 0 ? NAN : values[outside],
                         outside < 0 ? NAN : values[(int64_t)kept - 1 - outside]};
}

struct spread spread_at(const json_t *array, const char *path) {
  size_t count = json_array_size(array);
  double *values = must_allocate(count, sizeof *values);
  for (size_t i = 0; i < count; i++)
    values[i] = field_number(json_array_get(array, i), path);
  struct spread spread = spread_of(values, count);
  free(values);
  return spread;
}

json_t *spread_to_json(struct spread spread) {
  return record_write(spread_members, &spread, json_object());
}
