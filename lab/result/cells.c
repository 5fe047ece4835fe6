#include "lab/result/cells.h"

#include "lab/result/model.h"
#include "lab/result/spread.h"
#include "lab/result/table.h"
#include "loadgen/load.h"

#include <math.h>
#include <string.h>

double cell_rps(const json_t *cell) {
  return field_number(cell, "rps.median");
}

bool cell_has_status(const json_t *cell, const char *status) {
  return strcmp(field_text(cell, "status"), status) == 0;
}

bool cell_is_convoy(const json_t *cell) {
  return strcmp(field_text(cell, "server"), "convoy") == 0;
}

bool cell_has_flag(const json_t *cell, const char *flag) {
  return array_has_text(field_at(cell, "flags"), flag);
}

size_t cells_count_flagged(const json_t *cells, const char *flag) {
  size_t count = 0;
  for (size_t i = 0; i < json_array_size(cells); i++)
    count += cell_has_flag(json_array_get(cells, i), flag);
  return count;
}

bool cell_has_placement(const json_t *cell, enum placement placement) {
  return strcmp(field_text(cell, "placement"), placement_name(placement)) == 0;
}

double cell_spinners(const json_t *cell) {
  return fmax(field_number(cell, "spinners"), 0) + fmax(field_number(cell, "chatty_spinners"), 0);
}

size_t cell_run_count(const json_t *cell) {
  return json_array_size(field_at(cell, "runs"));
}

size_t cells_most_runs(const json_t *cells) {
  int64_t most = 0;
  for (size_t i = 0; i < json_array_size(cells); i++)
    most = max64(most, (int64_t)cell_run_count(json_array_get(cells, i)));
  return (size_t)most;
}

int64_t cells_last_sitting(const json_t *cells) {
  int64_t last = -1;
  size_t i;
  const json_t *cell;
  json_array_foreach(cells, i, cell) {
    double sitting =
        spread_at(field_at(cell, "runs"), "sitting").high; /* a file may hold anything */
    if (cell_run_count(cell) > 0)
      last = max64(last, (int64_t)fmin(fmax(sitting, 0), 1e9));
  }
  return last;
}

struct text cell_remarks(const json_t *cell) {
  bool has_interval = json_is_number(field_at(cell, "rps.ci_low"));
  struct text remarks =
      text_of("%s", cell_has_status(cell, "done") ? "" : field_text(cell, "status"));
  size_t i;
  const json_t *flag;
  json_array_foreach(field_at(cell, "flags"), i, flag) {
    if (json_is_string(flag) &&
        !(has_interval && strcmp(json_string_value(flag), CELL_UNSTABLE) == 0))
      remarks = text_of("%s%s%s", remarks.s, *remarks.s ? " " : "", json_string_value(flag));
  }
  return remarks;
}

static bool is_remarked(const json_t *table, const char *word) {
  size_t i;
  const json_t *row;
  json_array_foreach(field_at(table, "rows"), i, row) {
    if (strstr(field_text(row, "remarks"), word))
      return true;
  }
  return false;
}

void cells_explain_remarks(json_t *table) {
  if (is_remarked(table, CELL_UNSTABLE))
    table_add_note(table,
                   "unstable: the best run is over %g times the worst. --runs %d gives the median "
                   "a confidence interval.",
                   UNSTABLE_RATIO, RUNS_FOR_AN_INTERVAL);
  if (is_remarked(table, CELL_WIDE))
    table_add_note(
        table, "wide: the confidence interval spans a factor of over %g. More --runs narrow it.",
        UNSTABLE_RATIO);
  if (is_remarked(table, CELL_FEW))
    table_add_note(table,
                   "few: under %d requests in all, so the figures are coarse. Raise --duration.",
                   FEW_REQUESTS);
  if (is_remarked(table, CELL_BUSY))
    table_add_note(table,
                   "busy: other processes used over %g of a CPU. Measure again on a quiet machine.",
                   BUSY_CPUS);
  if (is_remarked(table, CELL_STEAL))
    table_add_note(table,
                   "steal: the hypervisor withheld over %g of a CPU, so threads woke late. Measure "
                   "again when the host is quiet.",
                   STEAL_CPUS);
  if (is_remarked(table, CELL_THROTTLED))
    table_add_note(table, "throttled: a CPU quota stopped the threads for part of a run.");
}

json_t *cells_with_rps(const json_t *cells) {
  json_t *measured = json_array();
  size_t i;
  json_t *cell;
  json_array_foreach(cells, i, cell) {
    if (cell_rps(cell) >= 0)
      json_array_append(measured, cell);
  }
  return measured;
}

static json_t *summarize_latency(const json_t *runs) {
  static const char *const middling[] = {"mean", "p50", "p90", "p99", "p999"};
  json_t *latency = json_object();
  field_put_number(latency, "min", spread_at(runs, "latency_us.min").low);
  for (size_t i = 0; i < COUNT_OF(middling); i++)
    field_put_number(latency, middling[i],
                     spread_at(runs, text_of("latency_us.%s", middling[i]).s).median);
  field_put_number(latency, "max", spread_at(runs, "latency_us.max").high);
  return latency;
}

static void mark_rough_percentiles(json_t *cell) {
  json_object_set_new(cell, "rough_percentiles",
                      latency_rough_to_json(spread_at(field_at(cell, "runs"), "requests").median));
}

static bool is_wide(struct spread rps) {
  return rps.ci_high > UNSTABLE_RATIO * rps.ci_low;
}

void cell_summarize(json_t *cell) {
  static const char *const medians[] = {
      "waits_per_request",    "mean_wait_us",     "spinner_work_per_s",  "chatty_work_per_s",
      "spinner_hold_share",   "spinner_fairness", "connection_fairness", "switches_per_s",
      "failed_wakeups_per_s", "asker_won_share",  "io_asker_won_share",  "slack_us"};
  const json_t *runs = field_at(cell, "runs");
  struct spread rps = spread_at(runs, "rps");
  json_object_set_new(cell, "rps", spread_to_json(rps));
  json_object_set_new(cell, "latency_us", summarize_latency(runs));
  mark_rough_percentiles(cell);
  for (size_t i = 0; i < COUNT_OF(medians); i++)
    field_put_number(cell, medians[i], spread_at(runs, medians[i]).median);
  field_put_number(cell, "longest_wait_us", spread_at(runs, "longest_wait_us").high);

  double requests = 0;
  bool throttled = false;
  size_t i;
  const json_t *run;
  json_array_foreach(runs, i, run) {
    requests += field_number(run, "requests");
    throttled |= json_is_true(field_at(run, "throttled"));
  }
  field_put_number(cell, "requests", requests);

  const struct {
    const char *name;
    bool applies;
  } checks[] = {{CELL_UNSTABLE, rps.high > UNSTABLE_RATIO * rps.low},
                {CELL_WIDE, is_wide(rps)},
                {CELL_FEW, !isnan(rps.median) && requests < FEW_REQUESTS},
                {CELL_BUSY, spread_at(runs, "other_cpus").median > BUSY_CPUS},
                {CELL_STEAL, spread_at(runs, "steal_cpus").median > STEAL_CPUS},
                {CELL_THROTTLED, throttled}};
  json_t *flags = json_array();
  for (i = 0; i < COUNT_OF(checks); i++)
    if (checks[i].applies)
      json_array_append_new(flags, json_string(checks[i].name));
  json_object_set_new(cell, "flags", flags);
}

static void add_models(const json_t *group) {
  double baseline = NAN;
  size_t i;
  json_t *cell;
  json_array_foreach(group, i, cell) {
    if (field_number(cell, "spinners") == 0)
      baseline = cell_rps(cell);
  }
  json_array_foreach(group, i, cell)
    field_put_number(cell, "model_rps", model_rps(cell, baseline));
}

/* How well one of our cells stands in for another server's; negative if not at all. That server
 * has a policy of its own and may have no interval, and is then set beside the default one. */
static int likeness(const json_t *ours, const json_t *theirs) {
  double interval = field_number(ours, "interval_us");
  double wanted = field_number(theirs, "interval_us");
  if (!cell_is_convoy(ours) || (!isnan(wanted) && interval != wanted))
    return -1;
  return 2 * (strcmp(field_text(ours, "policy"), field_text(theirs, "policy")) == 0) +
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
    field_put_number(cell, "ratio_to_convoy", cell_rps(cell) / cell_rps(best));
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

void cells_complete(json_t *cells) {
  size_t i;
  json_t *cell;
  json_array_foreach(cells, i, cell) {
    struct spread rps = spread_at(field_at(cell, "runs"), "rps");
    field_put_number(field_at(cell, "rps"), "ci_low", rps.ci_low);
    field_put_number(field_at(cell, "rps"), "ci_high", rps.ci_high);
    if (is_wide(rps) && !cell_has_flag(cell, CELL_WIDE))
      json_array_append_new(field_at(cell, "flags"), json_string(CELL_WIDE));
    mark_rough_percentiles(cell);
  }
  for_each_group(cells, axis_named("spinners"), add_models);
}
