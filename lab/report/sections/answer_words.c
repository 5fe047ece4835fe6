#include "lab/report/sections/answer_words.h"

#include "common/units.h"
#include "lab/result/significance.h"

#include <math.h>

struct text answer_interval(struct spread spread, struct text (*format)(double)) {
  if (!isfinite(spread.ci_low) || !isfinite(spread.ci_high))
    return NO_TEXT;
  return text_of(" (95%% CI %s to %s)", format(spread.ci_low).s, format(spread.ci_high).s);
}

bool answer_has_rate(const struct answer *answer) {
  for (size_t i = 0; i < answer->cells.count; i++)
    if (cell_has_rate(answer->cells.at[i]))
      return true;
  return false;
}

struct text answer_speed(const struct cell *cell) {
  if (!cell_has_rate(cell))
    return text_of("%s RPS", format_number(cell->rps.median).s);
  return text_of("a mean latency of %s%s", format_micros(cell->measures.latency_us.mean).s,
                 cell_has_flag(cell, CELL_BEHIND) ? " and rising" : "");
}

struct text answer_obstacle(const struct answer *answer, enum verdict verdict) {
  if (verdict == VERDICT_THROTTLED)
    return text_of("a CPU quota throttled the runs");
  if (verdict == VERDICT_TOO_FEW)
    return text_of("that needs %zu runs of each cell, from --runs or --resume",
                   significance_paired_runs(answer->findings.level));
  return text_of("the difference is within the noise");
}
