#include "lab/result/drift.h"

#include "common/program.h"
#include "lab/result/cells.h"
#include "lab/result/significance.h"

#include <math.h>
#include <stdlib.h>

/* The confidence interval, or with too few runs for one, the range. */
static struct spread bounds_of(const json_t *cell) {
  struct spread rps = spread_at(field_at(cell, "runs"), "rps");
  if (!isnan(rps.ci_low)) {
    rps.low = rps.ci_low;
    rps.high = rps.ci_high;
  }
  return rps;
}

void drift_observe(struct drift *drift, const json_t *later, const json_t *earlier) {
  struct spread now = bounds_of(later);
  struct spread then = bounds_of(earlier);
  if (cell_spinners(later) != 0 || !(now.median > 0 && then.median > 0))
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

static struct sample rps_of(const json_t *cell, double factor) {
  const json_t *runs = field_at(cell, "runs");
  struct sample sample = {must_allocate(json_array_size(runs), sizeof(double)), 0};
  for (size_t i = 0; i < json_array_size(runs); i++) {
    sample.values[sample.count] = factor * field_number(json_array_get(runs, i), "rps");
    sample.count += sample.values[sample.count] >= 0;
  }
  return sample;
}

static bool beats(const json_t *winner, const json_t *loser, double margin, double level) {
  struct sample a = rps_of(winner, 1 / margin);
  struct sample b = rps_of(loser, 1);
  struct evidence evidence = significance_unpaired(a.values, a.count, b.values, b.count);
  free(a.values);
  free(b.values);
  return evidence.direction > 0 && evidence.p <= level;
}

enum verdict drift_verdict(const json_t *later, const json_t *earlier, double margin,
                           double level) {
  if (cell_has_flag(later, CELL_THROTTLED) || cell_has_flag(earlier, CELL_THROTTLED))
    return VERDICT_THROTTLED;
  if (beats(later, earlier, margin, level))
    return VERDICT_FASTER;
  if (beats(earlier, later, margin, level))
    return VERDICT_SLOWER;
  size_t needed = significance_unpaired_runs(level);
  return cell_run_count(later) < needed || cell_run_count(earlier) < needed ? VERDICT_TOO_FEW
                                                                            : VERDICT_UNCLEAR;
}
