#include "lab/result/contrast.h"

#include "common/program.h"
#include "lab/result/cells.h"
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
static double sitting_of(const json_t *run) {
  return fmax(field_number(run, "sitting"), 0);
}

/* An interruption splits one round between two sittings. More such rounds mean that a cell caught
 * up later, and they would all lean the way that the machine had drifted by then. A run without an
 * "order" is from the live screen, and was not interleaved at all. */
static struct rounds pair_up(const json_t *cell, const json_t *base, const char *figure) {
  const json_t *runs = field_at(cell, "runs");
  struct rounds rounds = {must_allocate(json_array_size(runs), sizeof(double)),
                          must_allocate(json_array_size(runs), sizeof(double)), 0};
  bool last_was_split = false;
  for (size_t i = 0; i < json_array_size(runs); i++) {
    const json_t *ours = json_array_get(runs, i);
    const json_t *theirs = json_array_get(field_at(base, "runs"), i);
    bool split = sitting_of(ours) != sitting_of(theirs);
    rounds.cell[rounds.count] = field_number(ours, figure);
    rounds.base[rounds.count] = field_number(theirs, figure);
    if (rounds.cell[rounds.count] >= 0 && rounds.base[rounds.count] >= 0 &&
        field_at(ours, "order") && field_at(theirs, "order") && !(split && last_was_split))
      rounds.count++;
    last_was_split = split;
  }
  return rounds;
}

static void rounds_free(struct rounds *rounds) {
  free(rounds->cell);
  free(rounds->base);
}

enum verdict contrast_verdict(const json_t *cell, const json_t *base, double level) {
  if (cell_has_flag(cell, CELL_THROTTLED) || cell_has_flag(base, CELL_THROTTLED))
    return VERDICT_THROTTLED;
  struct rounds rounds = pair_up(cell, base, "rps");
  struct evidence evidence = significance_paired(rounds.cell, rounds.base, rounds.count);
  rounds_free(&rounds);
  if (evidence.p <= level)
    return evidence.direction > 0 ? VERDICT_FASTER : VERDICT_SLOWER;
  return rounds.count < significance_paired_runs(level) ? VERDICT_TOO_FEW : VERDICT_UNCLEAR;
}

struct spread contrast_ratio(const json_t *cell, const json_t *base, const char *figure) {
  struct rounds rounds = pair_up(cell, base, figure);
  for (size_t i = 0; i < rounds.count; i++)
    rounds.cell[i] /= rounds.base[i];
  struct spread ratio = spread_of(rounds.cell, rounds.count);
  rounds_free(&rounds);
  ratio.median = spread_at(field_at(cell, "runs"), figure).median /
                 spread_at(field_at(base, "runs"), figure).median;
  if (ratio.ci_low > ratio.median)
    ratio.ci_low = ratio.median;
  if (ratio.ci_high < ratio.median)
    ratio.ci_high = ratio.median;
  return ratio;
}
