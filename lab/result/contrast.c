#include "lab/result/contrast.h"

#include "common/program.h"
#include "lab/result/significance.h"

#include <math.h>
#include <stdlib.h>

struct rounds {
  double *cell, *base;
  size_t count;
};

const char *verdict_name(enum verdict verdict) {
  static const char *const names[] = {"faster", "slower", "unclear", "too few runs", "throttled"};
  return names[verdict];
}

/* 0 for the first, and in files from before sittings were recorded. */
static double sitting_of(const struct run *run) {
  return fmax(run->sitting, 0);
}

/* A run with no reply has no latency, but a request has waited for at least its length. */
static double figure_of(const struct run *run, run_figure figure) {
  bool is_silent = figure == RUN_MEASURE(latency_us.mean) && run->rps == 0;
  return is_silent ? run->elapsed_s * 1e6 : run_get(run, figure);
}

/* An interruption splits one round between two sittings. More such rounds mean that a cell caught
 * up later, and they would all lean the way that the machine had drifted by then. A run without an
 * "order" is from the live screen, and was not interleaved at all. */
static struct rounds pair_up(const struct cell *cell, const struct cell *base, run_figure figure) {
  struct rounds rounds = {must_allocate(cell->run_count, sizeof(double)),
                          must_allocate(cell->run_count, sizeof(double)), 0};
  bool last_was_split = false;
  for (size_t i = 0; i < cell->run_count && i < base->run_count; i++) {
    const struct run *ours = &cell->runs[i];
    const struct run *theirs = &base->runs[i];
    bool split = sitting_of(ours) != sitting_of(theirs);
    rounds.cell[rounds.count] = figure_of(ours, figure);
    rounds.base[rounds.count] = figure_of(theirs, figure);
    if (rounds.cell[rounds.count] >= 0 && rounds.base[rounds.count] >= 0 && !isnan(ours->order) &&
        !isnan(theirs->order) && !(split && last_was_split))
      rounds.count++;
    last_was_split = split;
  }
  return rounds;
}

static void rounds_free(struct rounds *rounds) {
  free(rounds->cell);
  free(rounds->base);
}

enum verdict contrast_verdict(const struct cell *cell, const struct cell *base, double level) {
  if (cell_has_flag(cell, CELL_THROTTLED) || cell_has_flag(base, CELL_THROTTLED))
    return VERDICT_THROTTLED;
  struct rounds rounds = cell_has_rate(cell) ? pair_up(base, cell, RUN_MEASURE(latency_us.mean))
                                             : pair_up(cell, base, RUN_FIGURE(rps));
  struct evidence evidence = significance_paired(rounds.cell, rounds.base, rounds.count);
  rounds_free(&rounds);
  if (evidence.p <= level)
    return evidence.direction > 0 ? VERDICT_FASTER : VERDICT_SLOWER;
  return rounds.count < significance_paired_runs(level) ? VERDICT_TOO_FEW : VERDICT_UNCLEAR;
}

struct spread contrast_ratio(const struct cell *cell, const struct cell *base, run_figure figure) {
  struct rounds rounds = pair_up(cell, base, figure);
  for (size_t i = 0; i < rounds.count; i++)
    rounds.cell[i] /= rounds.base[i];
  struct spread ratio = spread_of(rounds.cell, rounds.count);
  rounds_free(&rounds);
  ratio.median = cell_spread(cell, figure).median / cell_spread(base, figure).median;
  if (ratio.ci_low > ratio.median)
    ratio.ci_low = ratio.median;
  if (ratio.ci_high < ratio.median)
    ratio.ci_high = ratio.median;
  return ratio;
}

struct spread contrast_speed(const struct cell *cell, const struct cell *base) {
  return cell_has_rate(cell) ? contrast_ratio(base, cell, RUN_MEASURE(latency_us.mean))
                             : contrast_ratio(cell, base, RUN_FIGURE(rps));
}
