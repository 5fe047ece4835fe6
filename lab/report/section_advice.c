/* Advice from a sweep's own figures. A difference counts only if the runs' ranges do not overlap.
 */
#include "common/units.h"
#include "lab/report/page.h"
#include "lab/result/cells.h"
#include "lab/result/spread.h"

#include <string.h>

#define MAX_LINES 12

struct adviser {
  struct page *page;
  axis_set varying;
  double keep_work;
  size_t lines;
};

/* What a user can choose, as opposed to the workload that they have. */
static axis_set choices(void) {
  return axis_named("policy") | axis_named("interval") | axis_named("spinner-mode") |
         axis_named("placement") | axis_named("ticks") | axis_named("timer-slack") |
         axis_named("no-force-switch");
}

static double work_of(const json_t *cell) {
  return json_number_at(cell, "spinner_work_per_s");
}

static const char *why_no_conclusion(const json_t *a, const json_t *b) {
  bool enough = json_array_size(json_at(a, "runs")) >= RUNS_FOR_A_CONCLUSION &&
                json_array_size(json_at(b, "runs")) >= RUNS_FOR_A_CONCLUSION;
  return enough ? "the ranges overlap" : "there are too few runs to judge the spread";
}

static const json_t *fastest(const json_t *group, double least_work, const json_t *except) {
  const json_t *best = NULL;
  size_t i;
  const json_t *cell;
  json_array_foreach(group, i, cell) {
    if (cell != except && work_of(cell) >= least_work && cell_rps(cell) >= 0 &&
        (!best || cell_rps(cell) > cell_rps(best)))
      best = cell;
  }
  return best;
}

static void advise_setting(struct adviser *adviser, const json_t *group) {
  double most_work = spread_at(group, "spinner_work_per_s").high;
  double least_work = adviser->keep_work * most_work;
  const json_t *best = fastest(group, least_work, NULL);
  if (!best || json_array_size(group) < 2 || adviser->lines++ >= MAX_LINES)
    return;

  axis_set setting = cells_varying(group);
  struct text workload =
      cell_describe(best, (adviser->varying & ~choices()) | axis_named("spinners"));
  const json_t *second = fastest(group, least_work, best);
  struct error caveat = {""};
  if (second && !cells_differ(best, second))
    error_set(&caveat, " No conclusion against %s (%s RPS): %s.", cell_describe(second, setting).s,
              format_number(cell_rps(second)).s, why_no_conclusion(best, second));
  page_text(adviser->page, "%s: choose %s, for %s RPS with %s of the work.%s", workload.s,
            cell_describe(best, setting).s, format_number(cell_rps(best)).s,
            format_percent(work_of(best) / most_work).s, caveat.text);
}

static void compare_placements(struct adviser *adviser, const json_t *base, const json_t *cell) {
  struct text workload =
      cell_describe(cell, (adviser->varying & ~axis_named("placement")) | axis_named("spinners"));
  struct text work = {""};
  if (work_of(base) > 0)
    work = text_of(", at %s of the work", format_percent(work_of(cell) / work_of(base)).s);
  struct text verdict =
      cells_differ(base, cell)
          ? text_of("that is %s%s", format_ratio(cell_rps(cell) / cell_rps(base)).s, work.s)
          : text_of("no conclusion, as %s", why_no_conclusion(base, cell));
  page_text(adviser->page, "%s: %s gives %s RPS against %s for %s; %s.", workload.s,
            json_text_at(cell, "placement"), format_number(cell_rps(cell)).s,
            format_number(cell_rps(base)).s, json_text_at(base, "placement"), verdict.s);
}

static void advise_pinning(struct adviser *adviser, const json_t *group) {
  const json_t *base = json_array_get(group, 0);
  size_t i;
  const json_t *cell;
  json_array_foreach(group, i, cell) {
    if (strcmp(json_text_at(cell, "placement"), placement_name(PLACEMENT_FREE)) == 0)
      base = cell;
  }
  json_array_foreach(group, i, cell) {
    if (cell != base && cell_rps(cell) >= 0 && adviser->lines++ < MAX_LINES)
      compare_placements(adviser, base, cell);
  }
}

/* Returns whether there was anything to say. */
static bool advise_each(struct adviser *adviser, const json_t *cells, axis_set within,
                        void (*advise)(struct adviser *, const json_t *group)) {
  json_t *groups = cells_group(cells, within);
  const char *key;
  const json_t *group;
  adviser->lines = 0;
  json_object_foreach(groups, key, group)
    advise(adviser, group);
  json_decref(groups);
  if (adviser->lines > MAX_LINES)
    page_text(adviser->page, "%zu more are left out; narrow the sweep to see them.",
              adviser->lines - MAX_LINES);
  return adviser->lines > 0;
}

void section_advice(struct page *page, const json_t *all_cells, double keep_work) {
  json_t *cells = cells_measured(all_cells);
  struct adviser adviser = {page, cells_varying(cells), keep_work, 0};
  if (json_array_size(cells) > 0) {
    page_heading(page, text_of("Advice: the best RPS that keeps %.4g%% of the spinners' best work",
                               keep_work * 100)
                           .s);
    if (!advise_each(&adviser, cells, choices(), advise_setting))
      page_text(page, "There is nothing to choose between. Measure spinners at several intervals "
                      "or policies, as with --spinners 1 --interval 5ms,1ms,100us.");
    page_heading(page, "Pinning");
    if (!advise_each(&adviser, cells, axis_named("placement"), advise_pinning))
      page_text(page, "Only one placement was measured. To see what pinning changes, add "
                      "--placement free,server-one-cpu,all-one-cpu.");
  }
  json_decref(cells);
}
