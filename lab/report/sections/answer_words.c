#include "lab/report/sections/answer_words.h"
#include "lab/result/significance.h"

#include <math.h>

struct text answer_interval(struct spread spread, struct text (*format)(double)) {
  if (!isfinite(spread.ci_low) || !isfinite(spread.ci_high))
    return NO_TEXT;
  return text_of(" (95%% CI %s to %s)", format(spread.ci_low).s, format(spread.ci_high).s);
}

struct text answer_obstacle(const struct answer *answer, enum verdict verdict) {
  if (verdict == VERDICT_THROTTLED)
    return text_of("a CPU quota throttled the runs");
  if (verdict == VERDICT_TOO_FEW)
    return text_of("one takes %zu runs of each cell, from --runs or --resume",
                   significance_paired_runs(answer->findings.level));
  return text_of("the difference is within the noise");
}
