#include "lab/result/significance.h"

#include "common/program.h"

#include <math.h>
#include <stdlib.h>

/* With more runs, counting every outcome is slow and the normal curve is close. */
#define MAX_EXACT_RUNS 50

static double normal_tail(double value, double mean, double variance) {
  return erfc((mean - value - 0.5) / sqrt(2 * variance)) / 2;
}

static double sum_and_free(double *chances, size_t last) {
  double sum = 0;
  for (size_t i = 0; i <= last; i++)
    sum += chances[i];
  free(chances);
  return sum;
}

/* The chance that the ranks 1 to `count`, each taken on the toss of a coin, add up to `sum` or
 * less. */
static double signed_rank_tail(size_t count, size_t sum) {
  double n = (double)count;
  if (count > MAX_EXACT_RUNS)
    return normal_tail((double)sum, n * (n + 1) / 4, n * (n + 1) * (2 * n + 1) / 24);
  double *chances = must_allocate(sum + 1, sizeof *chances);
  chances[0] = 1;
  for (size_t rank = 1; rank <= count; rank++)
    for (size_t total = sum + 1; total-- > 0;)
      chances[total] = (chances[total] + (total >= rank ? chances[total - rank] : 0)) / 2;
  return sum_and_free(chances, sum);
}

/* The chance that, in a shuffle of m and n runs, at most `wins` of the pairs go to the first side.
 * The ways are the coefficients of a Gaussian binomial, built up a factor at a time. */
static double rank_sum_tail(size_t m, size_t n, size_t wins) {
  double pairs = (double)m * (double)n;
  if (m > MAX_EXACT_RUNS || n > MAX_EXACT_RUNS)
    return normal_tail((double)wins, pairs / 2, pairs * (double)(m + n + 1) / 12);
  double *chances = must_allocate(wins + 1, sizeof *chances);
  chances[0] = 1;
  for (size_t i = 1; i <= m; i++) {
    for (size_t total = wins; total >= n + i; total--)
      chances[total] -= chances[total - n - i];
    for (size_t total = i; total <= wins; total++)
      chances[total] += chances[total - i];
    for (size_t total = 0; total <= wins; total++)
      chances[total] *= (double)i / (double)(n + i);
  }
  return sum_and_free(chances, wins);
}

static int direction_of(size_t against_a, size_t against_b) {
  return (against_a < against_b) - (against_a > against_b);
}

struct evidence significance_paired(const double *a, const double *b, size_t count) {
  /* Relative, so that a round in which the machine was fast weighs no more than another. It ranks
   * as the ratio does, and allows a zero. */
  double *gaps = must_allocate(count, sizeof *gaps);
  for (size_t i = 0; i < count; i++)
    gaps[i] = a[i] == b[i] ? 0 : (a[i] - b[i]) / (a[i] + b[i]);

  size_t against_a = 0;
  size_t against_b = 0;
  for (size_t i = 0; i < count; i++) {
    size_t rank = 0;
    for (size_t j = 0; j < count; j++)
      rank += fabs(gaps[j]) <= fabs(gaps[i]);
    against_a += gaps[i] > 0 ? 0 : rank;
    against_b += gaps[i] < 0 ? 0 : rank;
  }
  free(gaps);
  double tail = signed_rank_tail(count, against_a < against_b ? against_a : against_b);
  return (struct evidence){fmin(2 * tail, 1), direction_of(against_a, against_b)};
}

struct evidence significance_unpaired(const double *a, size_t a_count, const double *b,
                                      size_t b_count) {
  size_t against_a = 0;
  size_t against_b = 0;
  for (size_t i = 0; i < a_count; i++) {
    for (size_t j = 0; j < b_count; j++) {
      against_a += a[i] <= b[j];
      against_b += a[i] >= b[j];
    }
  }
  double tail = a_count > 0 && b_count > 0
                    ? rank_sum_tail(a_count, b_count, against_a < against_b ? against_a : against_b)
                    : 1;
  return (struct evidence){fmin(2 * tail, 1), direction_of(against_a, against_b)};
}

size_t significance_paired_runs(double level) {
  size_t runs = 1;
  while (2 * signed_rank_tail(runs, 0) > level)
    runs++;
  return runs;
}

size_t significance_unpaired_runs(double level) {
  size_t runs = 1;
  while (2 * rank_sum_tail(runs, runs, 0) > level)
    runs++;
  return runs;
}
