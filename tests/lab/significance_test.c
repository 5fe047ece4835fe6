/* The confidence interval and the two rank tests, against counting by brute force. */
#include "tests/support.h"

#include "lab/result/significance.h"
#include "lab/result/spread.h"

#include <math.h>

#define assert_near(value, expected) assert_true(fabs((value) - (expected)) < 1e-9)

static struct spread spread_of_ranks(size_t count) {
  static double values[4000];
  for (size_t i = 0; i < count; i++)
    values[i] = (double)(count - i);
  return spread_of(values, count);
}

static void the_interval_is_between_the_right_ranks(void **state) {
  static const int cases[][2] = {{6, 1}, {8, 1}, {9, 2}, {10, 2}, {12, 3}, {20, 6}, {100, 40}};
  assert_true(isnan(spread_of_ranks(RUNS_FOR_AN_INTERVAL - 1).ci_low));
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    struct spread spread = spread_of_ranks(cases[i][0]);
    assert_near(spread.ci_low, cases[i][1]);
    assert_near(spread.ci_high, cases[i][0] + 1 - cases[i][1]);
  }
  assert_true(fabs(spread_of_ranks(4000).ci_low - (2000 - 0.98 * sqrt(4000))) < 1.5);
}

/* Pair i differs by the i-th smallest gap, in the direction of bit i. */
static void the_paired_p_is_the_share_of_signs_that_are_as_extreme(void **state) {
  enum { PAIRS = 9 };
  double p[1 << PAIRS];
  for (unsigned signs = 0; signs < COUNT_OF(p); signs++) {
    double a[PAIRS];
    double b[PAIRS];
    for (int i = 0; i < PAIRS; i++) {
      (signs >> i & 1 ? a : b)[i] = 2 + i;
      (signs >> i & 1 ? b : a)[i] = 1;
    }
    p[signs] = significance_paired(a, b, PAIRS).p;
  }
  for (size_t i = 0; i < COUNT_OF(p); i++) {
    int as_extreme = 0;
    for (size_t j = 0; j < COUNT_OF(p); j++)
      as_extreme += p[j] <= p[i] + 1e-12;
    assert_near(p[i], as_extreme / ldexp(1, PAIRS));
  }
}

static void the_unpaired_p_is_the_share_of_shuffles_that_are_as_extreme(void **state) {
  enum { A = 4, B = 7, SHUFFLES = 330 };
  double p[SHUFFLES];
  size_t count = 0;
  for (unsigned sides = 0; sides < 1 << (A + B); sides++) {
    double values[2][A + B];
    size_t used[2] = {0};
    for (int i = 0; i < A + B; i++)
      values[sides >> i & 1][used[sides >> i & 1]++] = i;
    if (used[0] == A)
      p[count++] = significance_unpaired(values[0], A, values[1], B).p;
  }
  assert_int_equal(count, SHUFFLES);
  for (size_t i = 0; i < SHUFFLES; i++) {
    int as_extreme = 0;
    for (size_t j = 0; j < SHUFFLES; j++)
      as_extreme += p[j] <= p[i] + 1e-12;
    assert_near(p[i], (double)as_extreme / SHUFFLES);
  }
}

static void three_runs_apart_happen_one_time_in_ten(void **state) {
  const double slow[] = {0, 2, 3};
  const double fast[] = {4, 5, 6};
  assert_near(significance_unpaired(fast, 3, slow, 3).p, 0.1);
  assert_int_equal(significance_unpaired(fast, 3, slow, 3).direction, 1);
  assert_int_equal(significance_paired(slow, fast, 3).direction, -1);
  assert_near(significance_paired(slow, slow, 3).p, 1);
  assert_int_equal(significance_unpaired_runs(0.05), 4);
  assert_int_equal(significance_paired_runs(0.05), 6);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_interval_is_between_the_right_ranks),
      cmocka_unit_test(the_paired_p_is_the_share_of_signs_that_are_as_extreme),
      cmocka_unit_test(the_unpaired_p_is_the_share_of_shuffles_that_are_as_extreme),
      cmocka_unit_test(three_runs_apart_happen_one_time_in_ten),
  };
  return run_suite(tests);
}
