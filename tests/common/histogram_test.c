/* The latency histogram, against a sorted list of the same values. */
#include "tests/support.h"

#include "common/histogram.h"

#include <math.h>

static struct histogram whole, parts[2];

static int ascending(const void *a, const void *b) {
  return (*(const int64_t *)a > *(const int64_t *)b) - (*(const int64_t *)a < *(const int64_t *)b);
}

static void percentiles_are_within_one_percent_from_nanoseconds_to_hours(void **state) {
  static int64_t values[5000];
  uint64_t random = random_seed();
  for (int round = 0; round < 100; round++) {
    int64_t count = 1 + (int64_t)(random_next(&random) % COUNT_OF(values));
    histogram_clear(&whole);
    for (int64_t i = 0; i < count; i++) {
      values[i] = random_magnitude(&random, 44);
      histogram_record(&whole, values[i]);
    }
    qsort(values, count, sizeof *values, ascending);
    for (int64_t permille = 1; permille <= 1000; permille += permille < 990 ? 43 : 1) {
      int64_t rank = (permille * count + 999) / 1000;
      double exact = (double)values[rank - 1];
      assert_true(fabs(histogram_percentile(&whole, permille / 10.0) - exact) <= exact / 100);
    }
    assert_int_equal(whole.min, values[0]);
    assert_int_equal(whole.max, values[count - 1]);
  }
}

static void merging_equals_recording_into_one(void **state) {
  uint64_t random = random_seed();
  histogram_clear(&whole);
  for (int i = 0; i < 10000; i++) {
    int64_t value = 5 + random_magnitude(&random, 36);
    histogram_record(&whole, value);
    histogram_record(&parts[i % 2], value);
  }
  histogram_merge(&parts[0], &parts[1]);
  assert_memory_equal(&parts[0], &whole, sizeof whole);
}

static void no_value_is_too_slow_and_an_empty_one_has_no_figures(void **state) {
  histogram_clear(&whole);
  assert_true(isnan(histogram_percentile(&whole, 50)) && isnan(histogram_mean(&whole)));
  histogram_record(&whole, INT64_MAX);
  histogram_record(&whole, -1);
  assert_int_equal(whole.count, 2);
  assert_true(histogram_percentile(&whole, 100) == (double)INT64_MAX);
  assert_true(histogram_percentile(&whole, 50) == 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(percentiles_are_within_one_percent_from_nanoseconds_to_hours),
      cmocka_unit_test(merging_equals_recording_into_one),
      cmocka_unit_test(no_value_is_too_slow_and_an_empty_one_has_no_figures),
  };
  return run_suite(tests);
}
