#include "lab/report/sections/cells.h"

#include "common/program.h"
#include "common/units.h"
#include "lab/result/remarks.h"
#include "lab/result/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool any_has(const json_t *table, const char *path) {
  return !isnan(spread_at(field_at(table, "rows"), path).median);
}

static bool shows_share(struct cells cells) {
  for (size_t i = 0; i < cells.count; i++)
    if (!cell_counts_work(cells.at[i]) && cell_work(cells.at[i]) >= 0)
      return true;
  return false;
}

static void add_columns(json_t *table, struct cells cells) {
  static const struct column optional[] = {{CELL_PATH(model_rps), "Model", "short"},
                                           {CELL_PATH(ratio_to_convoy), "Ratio", "ratio"},
                                           {MEASURE_PATH(latency_us.p50), "p50", "us"},
                                           {MEASURE_PATH(latency_us.p99), "p99", "us"},
                                           {MEASURE_PATH(waits_per_request), "Waits", "number"},
                                           {MEASURE_PATH(io_asker_won_share), "Won", "percent"},
                                           {MEASURE_PATH(spinner_work_per_s), "Work/s", "short"},
                                           {MEASURE_PATH(beside_rps), "Beside RPS", "number"}};
  bool has_interval = any_has(table, CELL_PATH(rps.ci_low));
  table_add_column(table, CELL_PATH(rps.median), "RPS", "number");
  table_add_column(table, CELL_PATH(rps), has_interval ? "95% CI" : "Range",
                   has_interval ? "ci" : "range");
  for (size_t i = 0; i < COUNT_OF(optional); i++)
    if (any_has(table, optional[i].key))
      table_add_column(table, optional[i].key, optional[i].heading, optional[i].format);
  if (shows_share(cells))
    table_add_column(table, MEASURE_PATH(spinner_hold_share), "Share", "percent");
  table_add_column(table, "remarks", "", "text");
}

static void explain_columns(json_t *table, struct cells cells) {
  size_t runs = cells_most_runs(cells);
  if (runs == 0)
    return;
  struct text spread = any_has(table, CELL_PATH(rps.ci_low))
                           ? text_of("CI is the median's confidence interval")
                           : text_of("Range is the lowest and highest run, as a confidence "
                                     "interval takes %d",
                                     RUNS_FOR_AN_INTERVAL);
  table_add_note(
      table, "Figures are medians of %zu run%s; %s.%s%s", runs, runs == 1 ? "" : "s", spread.s,
      any_has(table, MEASURE_PATH(waits_per_request)) ? " Waits are for the lock, per request."
                                                      : "",
      any_has(table, MEASURE_PATH(spinner_work_per_s))
          ? " Work is the spinners', in each server's own unit."
          : "");
  if (cells_beside(cells))
    table_add_note(table,
                   "Beside is the number of clients on %s, and Beside RPS what they got. Waits are "
                   "those of all threads after I/O.",
                   cells_beside(cells));
  if (shows_share(cells))
    table_add_note(table, "Share is the part of the time for which the computing threads held the "
                          "lock. It stands in for their work, which the probe cannot count.");
  if (any_has(table, MEASURE_PATH(io_asker_won_share)))
    table_add_note(table, "Won is how often an I/O thread that asked for a drop got the lock next. "
                          "Otherwise another did, and it had to wait again.");
  if (any_has(table, CELL_PATH(model_rps)))
    table_add_note(table,
                   "Model is a prediction, not a measurement: a request takes its time without "
                   "spinners (where measured), plus an interval and the timer slack for each "
                   "spinner at each acquisition, of which a plain echo has two. It is left out "
                   "where the lock is often free, the asker mostly beats several spinners, or "
                   "holds are long.");
  table_explain_rough(table);
  if (any_has(table, CELL_PATH(ratio_to_convoy)))
    table_add_note(table, "Ratio is that server's RPS over convoy's in the nearest cell.");
}

/* Each distinct reason once; a failure with the first cell that it hit. */
static void explain_gaps(json_t *table, struct cells cells, axis_set varying) {
  json_t *told = json_object();
  for (size_t i = 0; i < cells.count; i++) {
    const struct cell *cell = cells.at[i];
    const char *reason = cell->reason;
    if (!reason || json_object_get(told, reason))
      continue;
    json_object_set_new(told, reason, json_true());
    if (cell->status == CELL_SKIPPED || !varying)
      table_add_note(table, "%s: %s.", cell->status == CELL_SKIPPED ? "skipped" : "failed", reason);
    else
      table_add_note(table, "failed (%s): %s.", cell_describe(cell, varying).s, reason);
  }
  json_decref(told);
}

/* The median, over the cells with spinners, of the larger RPS over the smaller. */
static double median_factor(struct cell_groups groups, const char *first, const char *second,
                            size_t *count) {
  double *factors = must_allocate(groups.count, sizeof *factors);
  *count = 0;
  for (const struct cells *group = groups.at; group < groups.at + groups.count; group++) {
    double rps[2] = {NAN, NAN};
    for (size_t i = 0; i < group->count; i++) {
      const struct cell *cell = group->at[i];
      if (cell->setup.settings.spinners > 0 && !cell_has_rate(cell) &&
          (strcmp(cell->server, first) == 0 || strcmp(cell->server, second) == 0))
        rps[strcmp(cell->server, first) != 0] = cell->rps.median;
    }
    if (rps[0] > 0 && rps[1] > 0)
      factors[(*count)++] = fmax(rps[0] / rps[1], rps[1] / rps[0]);
  }
  double median = spread_of(factors, *count).median;
  free(factors);
  return median;
}

static void explain_server(json_t *table, const struct cell *cell, struct cell_groups groups) {
  const char *name = cell->server;
  if (!cell->probe && (cell->own_workload || cell->beside))
    table_add_note(table, "%s ran untouched. --probe would compare intervals and policies in it.",
                   name);
  else if (!cell->probe)
    table_add_note(table, "%s cannot honour --policy%s, and runs with its own.%s", name,
                   cell_knows(cell, "interval") ? "" : " or --interval",
                   cell_has_policy(cell, "cpython") ? " Under --probe it can have lend." : "");
  /* A server that was given twice is set against its twin, which shows the noise. */
  const char *number = strstr(name, " #");
  struct text other = number ? text_of("%.*s", (int)(number - name), name) : text_of("convoy");
  size_t count;
  double factor = median_factor(groups, name, other.s, &count);
  if (count > 0)
    table_add_note(table,
                   "%s against %s: a median factor of %.2f over %zu like cell%s with spinners.",
                   name, other.s, factor, count, count == 1 ? "" : "s");
}

static void explain_servers(json_t *table, struct cells cells) {
  struct cell_groups by_server = cells_group(cells, ~axis_named("server"));
  struct cell_groups groups = cells_group(cells, axis_named("server"));
  for (size_t i = 0; i < by_server.count; i++)
    if (!cell_is_convoy(by_server.at[i].at[0]))
      explain_server(table, by_server.at[i].at[0], groups);
  cell_groups_free(&groups);
  cell_groups_free(&by_server);
}

void section_cells(struct page *page, struct cells cells) {
  const struct cell *first = cells.at[0];
  axis_set varying = cells_varying(cells);
  axis_set fixed = ~varying & (cell_unusual(first) | axis_named("policy") | axis_named("interval") |
                               cells_spinner_axis(cells) | axis_named("placement"));
  json_t *table =
      page_table(page, fixed ? text_of("Cells: %s", cell_describe(first, fixed).s).s : "Cells");
  page_axis_columns(table, varying);

  for (size_t i = 0; i < cells.count; i++) {
    const struct cell *cell = cells.at[i];
    json_t *row = table_add_row(table);
    json_object_update(row, cell_to_json(cell));
    page_axis_values(row, cell, varying);
    field_put_text(row, "remarks", remarks_on(cell).s);
  }
  add_columns(table, cells);
  explain_columns(table, cells);
  remarks_explain(table);
  explain_servers(table, cells);
  explain_gaps(table, cells, varying);
}
