/* A sweep's conclusions, on simulated sweeps whose truth is known. CONVOY_SEED gives other ones,
 * and CONVOY_SWEEPS more. */
#include "tests/support.h"

#include "lab/cmd/sweep/grid.h"
#include "lab/measure/plan.h"
#include "lab/result/cells.h"
#include "lab/result/drift.h"
#include "lab/result/findings.h"
#include "lab/result/significance.h"

#include <math.h>

struct noise {
  const char *name;
  double sigma;       /* of each run, in logs */
  double mode_factor; /* a run is this much faster, half of the time */
  double wander;      /* of the whole machine, from round to round */
  double trend;       /* and steadily, from each run to the next */
};

static uint64_t dice;

static double uniform(void) {
  return ((double)(random_next(&dice) >> 11) + 0.5) / 0x1p53;
}

static double normal(void) {
  return sqrt(-2 * log(uniform())) * cos(2 * M_PI * uniform());
}

/* Takes pairs of an axis and its list. With none, it is the default table. */
static struct result plan_of(const char *const *lists) {
  static struct grid grid;
  struct error error;
  grid = (struct grid){0};
  for (; lists && *lists; lists += 2)
    grid_add(&grid, lists[0], lists[1]);
  if (grid_is_empty(&grid))
    grid_add_interval_table(&grid);
  struct result plan = plan_create(0, NULL);
  assert_int_equal(grid_expand(&grid, &plan, &error), 0);
  return plan;
}

static void add_run(struct cell *cell, double rps) {
  cell_add_run(cell, &(struct run){.rps = rps, .measures.spinner_work_per_s = 1, .order = 1});
}

/* Replaces the runs. The cell at `special` has `factor` times the RPS of the others. */
static void simulate(struct cells cells, int64_t runs, const struct noise *noise, size_t special,
                     double factor) {
  size_t count = cells.count;
  for (size_t i = 0; i < count; i++)
    cells.at[i]->run_count = 0;
  double machine = 1000;
  for (int64_t round = 0; round < runs; round++) {
    machine *= exp(noise->wander * normal());
    for (size_t step = 0; step < count; step++) {
      size_t i = plan_position(round, step, count);
      machine *= 1 + noise->trend;
      add_run(cells.at[i], machine * exp(noise->sigma * normal()) *
                               (uniform() < 0.5 ? noise->mode_factor : 1) *
                               (i == special ? factor : 1));
    }
  }
}

static int sweeps(void) {
  return (int)number_from_environment("CONVOY_SWEEPS", 1000);
}

/* The share of sweeps with any conclusion; or with the right one on the special cell, if any. */
static double share_concluding(const char *const *lists, int64_t runs, const struct noise *noise,
                               size_t special) {
  struct result plan = plan_of(lists);
  struct cells cells = plan.cells;
  struct findings findings = findings_of(cells);
  int concluding = 0;
  assert_true(findings.count > 0);
  dice = random_seed();
  runs = runs ? runs : plan_default_runs(&plan);
  for (int sweep = 0; sweep < sweeps(); sweep++) {
    bool any = false;
    simulate(cells, runs, noise, special, 2);
    findings_judge(&findings);
    for (struct comparison *c = findings.comparisons; c < findings.comparisons + findings.count;
         c++)
      any |= special == SIZE_MAX ? verdict_is_conclusion(c->verdict)
                                 : c->cell == cells.at[special] && c->verdict == VERDICT_FASTER;
    concluding += any;
  }
  print_message("%2zu cells, %2d runs, %s: %.1f%%\n", cells.count, (int)runs, noise->name,
                100.0 * concluding / sweeps());
  findings_free(&findings);
  result_close(&plan);
  return (double)concluding / sweeps();
}

static const char *const two_intervals[] = {"spinners", "1", "interval", "5ms,1ms", NULL};
static const char *const pinning[] = {"spinners", "0,1,4", "placement", "free,all-one-cpu", NULL};

static void equal_cells_seldom_give_any_conclusion(void **state) {
  static const struct noise noises[] = {{"15% noise", 0.15, 1},
                                        {"tight modes 2x apart", 0.01, 2},
                                        {"modes 10x apart, wandering", 0.1, 10, 0.3},
                                        {"a steady trend", 0.002, 1, 0, 0.005},
                                        {"no noise", 0, 1}};
  const double allowed = 0.05;
  for (const struct noise *noise = noises; noise < noises + COUNT_OF(noises); noise++) {
    assert_true(share_concluding(NULL, 0, noise, SIZE_MAX) <= allowed);
    assert_true(share_concluding(pinning, 0, noise, SIZE_MAX) <= allowed);
    assert_true(share_concluding(two_intervals, 0, noise, SIZE_MAX) <= allowed);
    assert_true(share_concluding(two_intervals, 60, noise, SIZE_MAX) <= allowed);
    assert_true(share_concluding(two_intervals, 3, noise, SIZE_MAX) == 0);
  }
}

static void a_twofold_difference_is_found_with_the_default_runs(void **state) {
  enum { ONE_SPINNER_AT_1_MS = 13 };
  static const struct noise noises[] = {{"15% noise, wandering", 0.15, 1, 0.3},
                                        {"modes 1.5x apart", 0.05, 1.5, 0.3}};
  for (const struct noise *noise = noises; noise < noises + COUNT_OF(noises); noise++) {
    assert_true(share_concluding(NULL, 0, noise, ONE_SPINNER_AT_1_MS) >= 0.95);
    assert_true(share_concluding(two_intervals, 0, noise, 1) >= 0.95);
  }
  /* When the modes are as far apart as the cells, a large sweep needs more. */
  const struct noise hard = {"modes 2x apart", 0.05, 2};
  assert_true(share_concluding(two_intervals, 0, &hard, 1) >= 0.8);
  assert_true(share_concluding(NULL, 0, &hard, ONE_SPINNER_AT_1_MS) >= 0.2);
  assert_true(share_concluding(NULL, 20, &hard, ONE_SPINNER_AT_1_MS) >= 0.95);
}

static void more_comparisons_get_more_runs(void **state) {
  static const char *const large[] = {"spinners", "1,2,3,4,5,6,7,8", "interval",
                                      "1ms,2ms,3ms,4ms,5ms,6ms,7ms,8ms,9ms", NULL};
  struct result plans[] = {plan_of(NULL), plan_of(large)};
  assert_int_equal(plan_default_runs(&plans[0]), 10); /* 19 comparisons */
  assert_int_equal(plan_default_runs(&plans[1]), 12); /* 64 */
  result_close(&plans[0]);
  result_close(&plans[1]);
}

static void a_cell_that_caught_up_later_gives_no_conclusion(void **state) {
  struct result plan = plan_of(two_intervals);
  struct cells cells = plan.cells;
  struct cell *late = cells.at[1];
  simulate(cells, 10, &(struct noise){"", 0.01, 1}, 1, 2);
  for (size_t i = 10; i-- > 0;) {
    late->runs[i].sitting = 1;
    if (i == 9 || i == 0)
      assert_int_equal(contrast_verdict(late, cells.at[0], 0.002),
                       i == 9 ? VERDICT_FASTER : VERDICT_TOO_FEW);
  }
  result_close(&plan);
}

/* Two sweeps of the same cells, on a machine that changed by up to a factor of two between them. */
static void drift_between_results_seldom_gives_a_verdict(void **state) {
  struct result plans[] = {plan_of(pinning), plan_of(pinning)};
  struct cells earlier = plans[0].cells;
  struct cells later = plans[1].cells;
  int wrong = 0;
  int found = 0;
  dice = random_seed();
  for (int sweep = 0; sweep < sweeps(); sweep++) {
    const struct noise noise = {"", 0.05, 1};
    simulate(earlier, 10, &noise, SIZE_MAX, 1);
    simulate(later, 10, &noise, 5, 5);
    double change = exp2(2 * uniform() - 1);
    struct drift drift = {0};
    for (size_t i = 0; i < 6; i++) {
      for (size_t j = 0; j < later.at[i]->run_count; j++)
        later.at[i]->runs[j].rps *= change;
      drift_observe(&drift, later.at[i], earlier.at[i]);
    }
    bool any = false;
    for (size_t i = 2; i < 6; i++) {
      enum verdict verdict =
          drift_verdict(later.at[i], earlier.at[i], drift.margin, FALSE_CONCLUSION_RISK / 4);
      any |= i < 5 && verdict_is_conclusion(verdict);
      found += i == 5 && verdict == VERDICT_FASTER;
    }
    wrong += any;
  }
  assert_true(wrong <= 0.05 * sweeps());
  assert_true(found >= 0.9 * sweeps());
  result_close(&plans[0]);
  result_close(&plans[1]);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(equal_cells_seldom_give_any_conclusion),
      cmocka_unit_test(a_twofold_difference_is_found_with_the_default_runs),
      cmocka_unit_test(more_comparisons_get_more_runs),
      cmocka_unit_test(a_cell_that_caught_up_later_gives_no_conclusion),
      cmocka_unit_test(drift_between_results_seldom_gives_a_verdict),
  };
  return run_suite(tests);
}
