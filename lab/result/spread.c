#include "lab/result/spread.h"

#include "common/program.h"

#include <math.h>
#include <stdlib.h>

static int compare(const void *a, const void *b) {
  double x = *(const double *)a;
  double y = *(const double *)b;
  return (x > y) - (x < y);
}

struct spread spread_of(double *values, size_t count) {
  size_t kept = 0;
  for (size_t i = 0; i < count; i++)
    if (!isnan(values[i]))
      values[kept++] = values[i];
  if (kept == 0)
    return (struct spread){NAN, NAN, NAN};
  qsort(values, kept, sizeof *values, compare);
  return (struct spread){(values[(kept - 1) / 2] + values[kept / 2]) / 2, values[0],
                         values[kept - 1]};
}

struct spread spread_at(const json_t *array, const char *path) {
  size_t count = json_array_size(array);
  double *values = must_allocate(count, sizeof *values);
  for (size_t i = 0; i < count; i++)
    values[i] = json_number_at(json_array_get(array, i), path);
  struct spread spread = spread_of(values, count);
  free(values);
  return spread;
}

json_t *spread_to_json(struct spread spread) {
  json_t *json = json_object();
  json_put_number(json, "median", spread.median);
  json_put_number(json, "low", spread.low);
  json_put_number(json, "high", spread.high);
  return json;
}
