#include "lab/result/drift.h"

#include "common/program.h"
#include "lab/result/significance.h"

#include <math.h>
#include <stdlib.h>

/* The confidence interval, or with too few runs for one, the range. */
static struct spread bounds_of(const struct cell *cell) {
  struct spread rps = cell_spread(cell, RUN_FIGURE(rps));
  if (!isnan(rps.ci_low)) {
    rps.low = rps.ci_low;
    rps.high = rps.ci_high;
  }
  return rps;
}

void drift_observe(struct drift *drift, const struct cell *later, const struct cell *earlier) {
  struct spread now = bounds_of(later);
  struct spread then = bounds_of(earlier);
  if (cell_may_compute(later) || cell_has_rate(later) || !(now.median > 0 && then.median > 0))
    return;
  double ratio = now.median / then.median;
  drift->least = drift->controls++ > 0 ? fmin(drift->least, ratio) : ratio;
  drift->most = fmax(drift->most, ratio);
  drift->margin = fmax(drift->margin, fmax(now.high / then.low, then.high / now.low));
}

struct sample {
  double *values;
  size_t count;
};

static struct sample rps_of(const struct cell *cell, double factor) {
  struct sample sample = {must_allocate(cell->run_count, sizeof(double)), 0};
  for (size_t i = 0; i < cell->run_count; i++) {
    sample.values[sample.count] = factor * cell->runs[i].rps;
    sample.count += sample.values[sample.count] >= 0;
  }
  return sample;
}

static bool beats(const struct cell *winner, const struct cell *loser, double margin,
                  double level) {
  struct sample a = rps_of(winner, 1 / margin);
  struct sample b = rps_of(loser, 1);
  struct evidence evidence = significance_unpaired(a.values, a.count, b.values, b.count);
  free(a.values);
  free(b.values);
  return evidence.direction > 0 && evidence.p <= level;
}

enum verdict drift_verdict(const struct cell *later, const struct cell *earlier, double margin,
                           double level) {
  if (cell_has_flag(later, CELL_THROTTLED) || cell_has_flag(earlier, CELL_THROTTLED))
    return VERDICT_THROTTLED;
  if (beats(later, earlier, margin, level))
    return VERDICT_FASTER;
  if (beats(earlier, later, margin, level))
    return VERDICT_SLOWER;
  size_t needed = significance_unpaired_runs(level);
  return later->run_count < needed || earlier->run_count < needed ? VERDICT_TOO_FEW
                                                                  : VERDICT_UNCLEAR;
}
