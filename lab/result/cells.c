#include "lab/result/cells.h"

#include "lab/result/spread.h"
#include "lab/result/table.h"

#include <math.h>
#include <string.h>

double cell_rps(const json_t *cell) {
  return json_number_at(cell, "rps.median");
}

bool cell_has_status(const json_t *cell, const char *status) {
  return strcmp(json_text_at(cell, "status"), status) == 0;
}

bool cell_is_convoy(const json_t *cell) {
  return strcmp(json_text_at(cell, "server"), "convoy") == 0;
}

static size_t run_count(const json_t *cell) {
  return json_array_size(json_at(cell, "runs"));
}

bool cells_differ(const json_t *a, const json_t *b) {
  return run_count(a) >= RUNS_FOR_A_CONCLUSION && run_count(b) >= RUNS_FOR_A_CONCLUSION &&
         (json_number_at(a, "rps.low") > json_number_at(b, "rps.high") ||
          json_number_at(b, "rps.low") > json_number_at(a, "rps.high"));
}

struct text cell_remarks(const json_t *cell) {
  struct text remarks =
      text_of("%s", cell_has_status(cell, "done") ? "" : json_text_at(cell, "status"));
  size_t i;
  const json_t *flag;
  json_array_foreach(json_at(cell, "flags"), i, flag) {
    if (json_is_string(flag))
      remarks = text_of("%s%s%s", remarks.s, *remarks.s ? " " : "", json_string_value(flag));
  }
  return remarks;
}

static bool is_remarked(const json_t *table, const char *word) {
  size_t i;
  const json_t *row;
  json_array_foreach(json_at(table, "rows"), i, row) {
    if (strstr(json_text_at(row, "remarks"), word))
      return true;
  }
  return false;
}

void cells_explain_remarks(json_t *table) {
  if (is_remarked(table, "unstable"))
    table_add_note(table, "unstable: the best run is over %g times the worst. Add --runs.",
                   UNSTABLE_RATIO);
  if (is_remarked(table, "few"))
    table_add_note(table,
                   "few: under %d requests in all, so the figures are coarse. Raise "
                   "--duration.",
                   FEW_REQUESTS);
  if (is_remarked(table, "busy"))
    table_add_note(table,
                   "busy: other processes used over %g of a CPU. Measure again on a quiet "
                   "machine.",
                   BUSY_CPUS);
}

json_t *cells_measured(const json_t *cells) {
  json_t *measured = json_array();
  size_t i;
  json_t *cell;
  json_array_foreach(cells, i, cell) {
    if (run_count(cell) > 0)
      json_array_append(measured, cell);
  }
  return measured;
}

static json_t *summarize_latency(const json_t *runs) {
  static const char *const middling[] = {"mean", "p50", "p90", "p99", "p999"};
  json_t *latency = json_object();
  json_put_number(latency, "min", spread_at(runs, "latency_us.min").low);
  for (size_t i = 0; i < COUNT_OF(middling); i++)
    json_put_number(latency, middling[i],
                    spread_at(runs, text_of("latency_us.%s", middling[i]).s).median);
  json_put_number(latency, "max", spread_at(runs, "latency_us.max").high);
  return latency;
}

void cell_summarize(json_t *cell) {
  static const char *const medians[] = {
      "waits_per_request",    "mean_wait_us",     "spinner_work_per_s",  "chatty_work_per_s",
      "spinner_hold_share",   "spinner_fairness", "connection_fairness", "switches_per_s",
      "failed_wakeups_per_s", "slack_us"};
  const json_t *runs = json_at(cell, "runs");
  struct spread rps = spread_at(runs, "rps");
  json_object_set_new(cell, "rps", spread_to_json(rps));
  json_object_set_new(cell, "latency_us", summarize_latency(runs));
  for (size_t i = 0; i < COUNT_OF(medians); i++)
    json_put_number(cell, medians[i], spread_at(runs, medians[i]).median);
  json_put_number(cell, "longest_wait_us", spread_at(runs, "longest_wait_us").high);

  double requests = 0;
  for (size_t i = 0; i < run_count(cell); i++)
    requests += json_number_at(json_array_get(runs, i), "requests");
  json_put_number(cell, "requests", requests);

  json_t *flags = json_array();
  if (rps.high > UNSTABLE_RATIO * rps.low)
    json_array_append_new(flags, json_string("unstable"));
  if (!isnan(rps.median) && requests < FEW_REQUESTS)
    json_array_append_new(flags, json_string("few"));
  if (spread_at(runs, "other_cpus").median > BUSY_CPUS)
    json_array_append_new(flags, json_string("busy"));
  json_object_set_new(cell, "flags", flags);
}

/* Every acquisition of a request waits one interval, and the timer's slack, for each spinner.
 * `baseline` is the RPS without spinners, or NaN to leave the request's own time out. */
static double model_rps(const json_t *cell, double baseline) {
  double spinners = json_number_at(cell, "spinners");
  if (strcmp(json_text_at(cell, "policy"), "cpython") != 0 ||
      strcmp(json_text_at(cell, "spinner_mode"), "thread") != 0 || !(spinners > 0) ||
      json_number_at(cell, "connections") != 1 || json_number_at(cell, "chatty_spinners") > 0)
    return NAN;
  double acquisitions = json_number_at(cell, "socket_timeout_us") > 0 ? 4 : 2;
  acquisitions += json_number_at(cell, "request_releases");
  double wait_us = json_number_at(cell, "interval_us") + json_number_at(cell, "slack_us");
  return 1e6 / ((baseline > 0 ? 1e6 / baseline : 0) + acquisitions * spinners * wait_us);
}

static void add_models(const json_t *group) {
  double baseline = NAN;
  size_t i;
  json_t *cell;
  json_array_foreach(group, i, cell) {
    if (json_number_at(cell, "spinners") == 0)
      baseline = cell_rps(cell);
  }
  json_array_foreach(group, i, cell)
    json_put_number(cell, "model_rps", model_rps(cell, baseline));
}

/* How well one of our cells stands in for another server's; negative if not at all. That server
 * has a policy of its own and may have no interval, and is then set beside the default one. */
static int likeness(const json_t *ours, const json_t *theirs) {
  double interval = json_number_at(ours, "interval_us");
  double wanted = json_number_at(theirs, "interval_us");
  if (!cell_is_convoy(ours) || (!isnan(wanted) && interval != wanted))
    return -1;
  return 2 * (strcmp(json_text_at(ours, "policy"), json_text_at(theirs, "policy")) == 0) +
         (interval * 1e3 == (double)setup_default().settings.interval);
}

static void add_ratios(const json_t *group) {
  size_t i;
  json_t *cell;
  json_array_foreach(group, i, cell) {
    const json_t *best = NULL;
    int best_likeness = -1;
    for (size_t j = 0; j < json_array_size(group) && !cell_is_convoy(cell); j++) {
      int score = likeness(json_array_get(group, j), cell);
      if (score > best_likeness) {
        best = json_array_get(group, j);
        best_likeness = score;
      }
    }
    json_put_number(cell, "ratio_to_convoy", cell_rps(cell) / cell_rps(best));
  }
}

static void for_each_group(json_t *cells, axis_set ignored, void (*visit)(const json_t *group)) {
  json_t *groups = cells_group(cells, ignored);
  const char *key;
  json_t *group;
  json_object_foreach(groups, key, group)
    visit(group);
  json_decref(groups);
}

void cells_relate(json_t *cells) {
  for_each_group(cells, axis_named("spinners"), add_models);
  for_each_group(cells, axis_named("server") | axis_named("policy") | axis_named("interval"),
                 add_ratios);
}
