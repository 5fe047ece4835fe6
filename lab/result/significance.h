/* Whether two sets of runs differ by more than chance. Both tests use ranks, and hold whatever
 * the shape of the noise: the effect has several modes, which a test that assumes one would take
 * for differences. Each gives a two-sided p-value, and counts a tie against the difference. */
#ifndef LAB_RESULT_SIGNIFICANCE_H
#define LAB_RESULT_SIGNIFICANCE_H

#include <stddef.h>

/* The chance that we accept of any false conclusion in a whole report. Each of its comparisons gets
 * an equal part (Bonferroni). The promise is 5%: the rest is room for runs that are not quite
 * independent, and for the normal curve that stands in when there are very many. */
#define FALSE_CONCLUSION_RISK 0.04

struct evidence {
  double p;
  int direction; /* 1 if `a` is the larger, -1 if `b` is, or 0 */
};

/* Wilcoxon's signed-rank test, for runs that were measured in pairs. Values are not negative. */
struct evidence significance_paired(const double *a, const double *b, size_t count);

/* Mann and Whitney's, for runs that were not. */
struct evidence significance_unpaired(const double *a, size_t a_count, const double *b,
                                      size_t b_count);

/* The fewest runs a side with which each test can reach a p of `level`. */
size_t significance_paired_runs(double level);
size_t significance_unpaired_runs(double level);

#endif
