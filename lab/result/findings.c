#include "lab/result/findings.h"

#include "common/program.h"
#include "lab/result/significance.h"

#include <math.h>
#include <stdlib.h>

/* Even a small sweep gets this many, so that one disturbed run does not undo a conclusion. */
#define FEWEST_DEFAULT_RUNS 10

axis_set findings_choices(void) {
  return axis_named("policy") | axis_named("interval") | axis_named("io-share") |
         axis_named("spinner-mode") | axis_named("ticks") | axis_named("timer-slack") |
         axis_named("no-force-switch");
}

static void add(struct findings *findings, enum question question, const struct cell *cell,
                const struct cell *base) {
  findings->comparisons =
      must_resize(findings->comparisons, findings->count + 1, sizeof *findings->comparisons);
  findings->comparisons[findings->count++] =
      (struct comparison){question, cell, base, VERDICT_TOO_FEW};
}

/* Fewer settings off their defaults; then fewer spinners, and the longer interval, which costs the
 * spinners least. */
static bool is_more_usual(const struct cell *cell, const struct cell *than) {
  axis_set settings =
      ~(axis_named("server") | axis_named("spinners") | axis_named("beside-connections"));
  if (!than)
    return true;
  int ours = __builtin_popcount(cell_unusual(cell) & settings);
  int theirs = __builtin_popcount(cell_unusual(than) & settings);
  if (ours != theirs)
    return ours < theirs;
  if (cell_spinners(cell) != cell_spinners(than))
    return cell_spinners(cell) < cell_spinners(than);
  return cell_interval_us(cell) > cell_interval_us(than);
}

static void ask_slowdown(struct findings *findings, struct cells of_server) {
  struct cell_groups groups = cells_group(of_server, axes_of_computing());
  const struct cell *best = NULL;
  const struct cell *best_base = NULL;
  for (const struct cells *group = groups.at; group < groups.at + groups.count; group++) {
    const struct cell *base = NULL;
    for (size_t i = 0; i < group->count; i++)
      base = cell_spinners(group->at[i]) == 0 ? group->at[i] : base;
    for (size_t i = 0; i < group->count && base; i++) {
      if (cell_spinners(group->at[i]) > 0 && is_more_usual(group->at[i], best)) {
        best = group->at[i];
        best_base = base;
      }
    }
  }
  if (best)
    add(findings, QUESTION_SLOWDOWN, best, best_base);
  cell_groups_free(&groups);
}

static void ask_of_each(struct findings *findings, enum question question, struct cells group,
                        const struct cell *base) {
  for (size_t i = 0; i < group.count; i++)
    if (group.at[i] != base)
      add(findings, question, group.at[i], base);
}

static void ask_setting(struct findings *findings, struct cells group) {
  const struct cell *base = group.at[0];
  for (size_t i = 1; i < group.count; i++)
    base = is_more_usual(group.at[i], base) ? group.at[i] : base;
  if (cell_may_compute(base))
    ask_of_each(findings, QUESTION_SETTING, group, base);
}

static void ask_pinning(struct findings *findings, struct cells group) {
  const struct cell *base = group.at[0];
  for (size_t i = 0; i < group.count; i++)
    base = cell_has_placement(group.at[i], PLACEMENT_FREE) ? group.at[i] : base;
  ask_of_each(findings, QUESTION_PINNING, group, base);
}

static void ask_of_groups(struct findings *findings, struct cells cells, axis_set within,
                          void (*ask)(struct findings *, struct cells group)) {
  struct cell_groups groups = cells_group(cells, within);
  for (size_t i = 0; i < groups.count; i++)
    ask(findings, groups.at[i]);
  cell_groups_free(&groups);
}

struct findings findings_of(struct cells all_cells) {
  struct findings findings = {0};
  struct cells cells = {0};
  for (size_t i = 0; i < all_cells.count; i++) {
    struct cell *cell = all_cells.at[i];
    if (cell->setup.connections > 0 && (cell->rps.median >= 0 || cell->status == CELL_PENDING))
      cells_add(&cells, cell);
  }
  ask_of_groups(&findings, cells, ~axis_named("server"), ask_slowdown);
  ask_of_groups(&findings, cells, findings_choices(), ask_setting);
  ask_of_groups(&findings, cells, axis_named("placement"), ask_pinning);
  cells_free(&cells);

  findings.level = FALSE_CONCLUSION_RISK / (double)max64((int64_t)findings.count, 1);
  return findings;
}

void findings_judge(struct findings *findings) {
  for (size_t i = 0; i < findings->count; i++) {
    struct comparison *comparison = &findings->comparisons[i];
    comparison->verdict = contrast_verdict(comparison->cell, comparison->base, findings->level);
  }
}

void findings_free(struct findings *findings) {
  free(findings->comparisons);
}

int64_t findings_default_runs(struct cells cells) {
  struct findings findings = findings_of(cells);
  findings_free(&findings);
  return max64((int64_t)significance_paired_runs(findings.level), FEWEST_DEFAULT_RUNS);
}

struct spread advice_work_kept(const struct advice *advice, const struct cell *cell) {
  return contrast_ratio(cell, cell == advice->most_work ? advice->runner_up : advice->most_work,
                        cell_work_figure(cell));
}

/* Either may be NULL. A cell that reports no work never has more. */
static const struct cell *more_work(const struct cell *cell, const struct cell *than) {
  return cell && cell_work(cell) > (than ? cell_work(than) : 0) ? cell : than;
}

static const struct cell *faster(const struct cell *cell, const struct cell *than) {
  return !than || contrast_speed(cell, than).median > 1 ? cell : than;
}

/* The whole confidence interval has to clear the bar. */
static bool surely_keeps(const struct advice *advice, const struct cell *cell, double keep_work) {
  return !advice->most_work || (cell == advice->most_work && !advice->runner_up) ||
         advice_work_kept(advice, cell).ci_low >= keep_work;
}

static bool surely_loses(const struct advice *advice, const struct cell *cell, double keep_work) {
  return !surely_keeps(advice, cell, keep_work) &&
         advice_work_kept(advice, cell).ci_high < keep_work;
}

static bool is_candidate(const struct comparison *comparison) {
  return comparison->verdict == VERDICT_FASTER && comparison->cell->status != CELL_FAILED &&
         !cell_has_flag(comparison->cell, CELL_BEHIND);
}

/* The most usual of the settings that are too costly and not clearly slower than `advice->costly`,
 * so that chance does not pick among equals. */
static const struct cell *plainest_costly(const struct advice *advice,
                                          const struct comparison *group, double keep_work,
                                          double level) {
  const struct cell *plainest = advice->costly;
  for (const struct comparison *next = group; next < group + advice->count; next++)
    if (is_candidate(next) && surely_loses(advice, next->cell, keep_work) &&
        contrast_verdict(advice->costly, next->cell, level) != VERDICT_FASTER &&
        is_more_usual(next->cell, plainest))
      plainest = next->cell;
  return plainest;
}

struct advice findings_advise(const struct findings *findings, size_t first, double keep_work) {
  const struct comparison *group = &findings->comparisons[first];
  struct advice advice = {
      .base = group->base, .most_work = more_work(group->base, NULL), .obstacle = VERDICT_UNCLEAR};
  for (; first + advice.count < findings->count; advice.count++) {
    const struct comparison *next = &group[advice.count];
    if (next->question != group->question || next->base != group->base)
      break;
    const struct cell *most = more_work(next->cell, advice.most_work);
    advice.runner_up =
        more_work(most == next->cell ? advice.most_work : next->cell, advice.runner_up);
    advice.most_work = most;
    if (next->verdict > advice.obstacle)
      advice.obstacle = next->verdict;
  }

  for (const struct comparison *next = group; next < group + advice.count; next++) {
    if (next->cell->status == CELL_FAILED)
      advice.failed = next->cell;
    else if (next->verdict == VERDICT_UNCLEAR)
      advice.leader = faster(next->cell, advice.leader);
    else if (next->verdict == VERDICT_FASTER && cell_has_flag(next->cell, CELL_BEHIND))
      advice.some_behind = true;
    if (!is_candidate(next))
      continue;
    if (surely_keeps(&advice, next->cell, keep_work))
      advice.choice = faster(next->cell, advice.choice);
    else if (!surely_loses(&advice, next->cell, keep_work))
      advice.maybe = faster(next->cell, advice.maybe);
    else
      advice.costly = faster(next->cell, advice.costly);
  }
  if (advice.maybe && faster(advice.maybe, advice.choice) != advice.maybe)
    advice.maybe = NULL;
  if (advice.costly)
    advice.costly = plainest_costly(&advice, group, keep_work, findings->level);
  if (advice.costly && advice.choice &&
      contrast_verdict(advice.costly, advice.choice, findings->level) != VERDICT_FASTER)
    advice.costly = NULL;
  if (advice.costly && faster(advice.costly, advice.maybe) != advice.costly)
    advice.costly = NULL;

  for (const struct comparison *next = group; advice.choice && next < group + advice.count; next++)
    if (next->cell != advice.choice && is_candidate(next) &&
        surely_keeps(&advice, next->cell, keep_work) &&
        contrast_verdict(advice.choice, next->cell, findings->level) != VERDICT_FASTER)
      advice.rival = faster(next->cell, advice.rival);
  return advice;
}
