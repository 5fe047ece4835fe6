#include "lab/result/findings.h"

#include "common/program.h"
#include "lab/result/cells.h"
#include "lab/result/significance.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Even a small sweep gets this many, so that one disturbed run does not undo a conclusion. */
#define FEWEST_DEFAULT_RUNS 10

#define WORK "spinner_work_per_s"

axis_set findings_choices(void) {
  return axis_named("policy") | axis_named("interval") | axis_named("spinner-mode") |
         axis_named("ticks") | axis_named("timer-slack") | axis_named("no-force-switch");
}

static void add(struct findings *findings, enum question question, const json_t *cell,
                const json_t *base) {
  findings->comparisons =
      must_resize(findings->comparisons, findings->count + 1, sizeof *findings->comparisons);
  findings->comparisons[findings->count++] =
      (struct comparison){question, cell, base, VERDICT_TOO_FEW};
}

/* Fewer settings off their defaults; then fewer spinners, and the longer interval, which costs the
 * spinners least. */
static bool is_more_usual(const json_t *cell, const json_t *than) {
  axis_set settings = ~(axis_named("server") | axis_named("spinners"));
  if (!than)
    return true;
  int ours = __builtin_popcount(cell_unusual(cell) & settings);
  int theirs = __builtin_popcount(cell_unusual(than) & settings);
  if (ours != theirs)
    return ours < theirs;
  if (cell_spinners(cell) != cell_spinners(than))
    return cell_spinners(cell) < cell_spinners(than);
  return field_number(cell, "interval_us") > field_number(than, "interval_us");
}

static void ask_slowdown(struct findings *findings, const json_t *cells_of_server) {
  json_t *groups =
      cells_group(cells_of_server, axis_named("spinners") | axis_named("chatty-spinners"));
  const json_t *best = NULL;
  const json_t *best_base = NULL;
  const char *key;
  const json_t *group;
  json_object_foreach(groups, key, group) {
    const json_t *base = NULL;
    size_t i;
    const json_t *cell;
    json_array_foreach(group, i, cell)
      base = cell_spinners(cell) == 0 ? cell : base;
    json_array_foreach(group, i, cell) {
      if (base && cell_spinners(cell) > 0 && is_more_usual(cell, best)) {
        best = cell;
        best_base = base;
      }
    }
  }
  if (best)
    add(findings, QUESTION_SLOWDOWN, best, best_base);
  json_decref(groups);
}

static void ask_of_each(struct findings *findings, enum question question, const json_t *group,
                        const json_t *base) {
  size_t i;
  const json_t *cell;
  json_array_foreach(group, i, cell) {
    if (cell != base)
      add(findings, question, cell, base);
  }
}

static void ask_setting(struct findings *findings, const json_t *group) {
  const json_t *base = NULL;
  size_t i;
  const json_t *cell;
  json_array_foreach(group, i, cell)
    base = is_more_usual(cell, base) ? cell : base;
  if (cell_spinners(base) > 0)
    ask_of_each(findings, QUESTION_SETTING, group, base);
}

static void ask_pinning(struct findings *findings, const json_t *group) {
  const json_t *base = json_array_get(group, 0);
  size_t i;
  const json_t *cell;
  json_array_foreach(group, i, cell)
    base = cell_has_placement(cell, PLACEMENT_FREE) ? cell : base;
  ask_of_each(findings, QUESTION_PINNING, group, base);
}

static void ask_of_groups(struct findings *findings, const json_t *cells, axis_set within,
                          void (*ask)(struct findings *, const json_t *group)) {
  json_t *groups = cells_group(cells, within);
  const char *key;
  const json_t *group;
  json_object_foreach(groups, key, group)
    ask(findings, group);
  json_decref(groups);
}

struct findings findings_of(const json_t *all_cells) {
  struct findings findings = {0};
  json_t *cells = json_array();
  size_t i;
  json_t *cell;
  json_array_foreach(all_cells, i, cell) {
    if (field_number(cell, "connections") != 0 &&
        (cell_rps(cell) >= 0 || cell_has_status(cell, "pending")))
      json_array_append(cells, cell);
  }
  ask_of_groups(&findings, cells, ~axis_named("server"), ask_slowdown);
  ask_of_groups(&findings, cells, findings_choices(), ask_setting);
  ask_of_groups(&findings, cells, axis_named("placement"), ask_pinning);
  json_decref(cells);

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

int64_t findings_default_runs(const json_t *cells) {
  struct findings findings = findings_of(cells);
  findings_free(&findings);
  return max64((int64_t)significance_paired_runs(findings.level), FEWEST_DEFAULT_RUNS);
}

struct spread advice_work_kept(const struct advice *advice, const json_t *cell) {
  return contrast_ratio(cell, cell == advice->most_work ? advice->runner_up : advice->most_work,
                        WORK);
}

static const json_t *more_work(const json_t *cell, const json_t *than) {
  return field_number(cell, WORK) > fmax(field_number(than, WORK), 0) ? cell : than;
}

static const json_t *faster(const json_t *cell, const json_t *than) {
  return !than || cell_rps(cell) > cell_rps(than) ? cell : than;
}

/* The whole confidence interval has to clear the bar. */
static bool surely_keeps(const struct advice *advice, const json_t *cell, double keep_work) {
  return !advice->most_work || (cell == advice->most_work && !advice->runner_up) ||
         advice_work_kept(advice, cell).ci_low >= keep_work;
}

struct advice findings_advise(const struct findings *findings, size_t first, double keep_work) {
  const struct comparison *group = &findings->comparisons[first];
  struct advice advice = {
      .base = group->base, .most_work = more_work(group->base, NULL), .obstacle = VERDICT_UNCLEAR};
  for (; first + advice.count < findings->count; advice.count++) {
    const struct comparison *next = &group[advice.count];
    if (next->question != group->question || next->base != group->base)
      break;
    const json_t *most = more_work(next->cell, advice.most_work);
    advice.runner_up =
        more_work(most == next->cell ? advice.most_work : next->cell, advice.runner_up);
    advice.most_work = most;
    if (next->verdict > advice.obstacle)
      advice.obstacle = next->verdict;
  }

  for (const struct comparison *next = group; next < group + advice.count; next++) {
    if (next->verdict != VERDICT_FASTER)
      continue;
    if (surely_keeps(&advice, next->cell, keep_work))
      advice.choice = faster(next->cell, advice.choice);
    else if (advice_work_kept(&advice, next->cell).ci_high >= keep_work)
      advice.maybe = faster(next->cell, advice.maybe);
  }
  if (advice.maybe && faster(advice.maybe, advice.choice) != advice.maybe)
    advice.maybe = NULL;

  for (const struct comparison *next = group; advice.choice && next < group + advice.count; next++)
    if (next->cell != advice.choice && next->verdict == VERDICT_FASTER &&
        surely_keeps(&advice, next->cell, keep_work) &&
        contrast_verdict(advice.choice, next->cell, findings->level) != VERDICT_FASTER)
      advice.rival = faster(next->cell, advice.rival);
  return advice;
}
