/* One cell against another of the same sweep, round by round. The two runs of a round were close in
 * time, so the machine's drift drops out of their ratio. */
#ifndef LAB_RESULT_CONTRAST_H
#define LAB_RESULT_CONTRAST_H

#include "lab/result/cell.h"

enum verdict {
  VERDICT_FASTER,
  VERDICT_SLOWER,
  VERDICT_UNCLEAR,  /* the runs could have come from equal cells */
  VERDICT_TOO_FEW,  /* no difference could show in so few rounds */
  VERDICT_THROTTLED /* a CPU quota had its say */
};

const char *verdict_name(enum verdict verdict);

static inline bool verdict_is_conclusion(enum verdict verdict) {
  return verdict == VERDICT_FASTER || verdict == VERDICT_SLOWER;
}

/* The verdict on `cell`'s speed: its RPS, or at a fixed rate, its mean latency. `level` is the
 * largest p that counts. */
enum verdict contrast_verdict(const struct cell *cell, const struct cell *base, double level);

/* `cell` over `base`, for a figure that each run has. The median is the ratio of the two cells'
 * medians, as a reader would work it out; the confidence interval is that of the rounds' ratios,
 * widened to hold it. */
struct spread contrast_ratio(const struct cell *cell, const struct cell *base, run_figure figure);

/* How many times as fast as `base` it is, by the figure of the verdict. */
struct spread contrast_speed(const struct cell *cell, const struct cell *base);

#endif
