#include "lab/cmd/bench/policies.h"

#include "common/program.h"
#include "lab/cmd/bench/lend_targets.h"
#include "lab/cmd/bench/scoreboard.h"
#include "lab/measure/plan.h"

#include <convoy/gil.h>
#include <string.h>

static const struct flag flags[] = {
    BENCH_RUNS("3"),
    {"duration", FLAG_DURATION, BENCH_AT(duration), "100ms", "The length of a run", 10 * MS, DAY,
     .letter = 'd'},
    {0},
};

/* Each case starts from one spinner at 5 ms, in the steadiest placement. */
static const struct scenario {
  const char *name;
  const char *title;       /* NULL for one that runs only its close calls */
  const char *close_calls; /* the policies whose small differences a target is about */
  const char *settings[7];
} scenarios[] = {
    {"one", "One spinner", "none lend", {NULL}},
    {"four", "Four spinners", "lend", {"spinners", "4"}},
    {"one-cpu",
     "One CPU for the server, its spinner and the client",
     "priority lend",
     {"placement", "all-one-cpu"}},
    {"heavy",
     "64 connections with 200 \u00b5s of work a request, and one spinner",
     "",
     {"connections", "64", "request-work", "200us"}},
    {"chatty", "A chatty spinner beside a plain one", "", {"chatty-spinners", "1"}},
    {"holds", "One spinner with 1 ms between checkpoints", "", {"spinner-hold", "1ms"}},
    {"alone", "Four spinners alone", "cpython lend", {"spinners", "4", "connections", "0"}},
    {"crowd",
     "One connection with 200 \u00b5s of work a request, and four chatty spinners",
     "",
     {"spinners", "0", "chatty-spinners", "4", "request-work", "200us"}},
    {"two", NULL, "lend", {"spinners", "2"}},
    {"eight", NULL, "lend", {"spinners", "8"}},
    {"free", NULL, "none lend", {"placement", "free"}},
    {"server-one-cpu", NULL, "priority lend", {"placement", "server-one-cpu"}},
};

static void add_cells(struct result *plan, const struct scenario *scenario) {
  const char *policy;
  for (size_t i = 0; (policy = convoy_gil_policy_name(i)); i++) {
    bool close_call = strstr(scenario->close_calls, policy);
    if (!scenario->title && !close_call)
      continue;
    struct setup setup = steadiest_setup(topology_here());
    setup.settings.policy = (int64_t)i;
    setup.settings.spinners = 1;
    for (const char *const *setting = scenario->settings; *setting; setting += 2)
      setup_set(&setup, setting[0], setting[1]);
    const struct server_spec convoy = server_convoy();
    struct cell *cell = plan_add_cell(plan, &convoy, &setup);
    record_set_text(&cell->scenario, scenario->name);
    /* Many spinners need longer runs instead, for each to have several turns. */
    if (close_call)
      cell->extra = setup.settings.spinners > 4 ? EXTRA_LENGTH : EXTRA_RUNS;
    record_set_text(&cell->label, text_of("%s: %s", scenario->name, policy).s);
  }
}

static json_t *add_table(struct result *result, const struct scenario *scenario) {
  static const struct column columns[] = {{CELL_PATH(rps.median), "RPS", "number"},
                                          {CELL_PATH(rps), "Range", "range"},
                                          {MEASURE_PATH(latency_us.p99), "p99", "us"},
                                          {MEASURE_PATH(spinner_work_per_s), "Work/s", "short"},
                                          {MEASURE_PATH(spinner_fairness), "Fairness", "number"},
                                          {MEASURE_PATH(connection_fairness), "Fairness", "number"},
                                          {MEASURE_PATH(longest_wait_us), "Longest wait", "us"}};
  static const char *const fields[] = {"policy",
                                       CELL_PATH(rps),
                                       MEASURE_PATH(latency_us),
                                       MEASURE_PATH(spinner_work_per_s),
                                       MEASURE_PATH(spinner_fairness),
                                       MEASURE_PATH(connection_fairness),
                                       MEASURE_PATH(longest_wait_us),
                                       MEASURE_PATH(rough_percentiles)};
  json_t *table = table_add(result_tables(result), scenario->name, scenario->title, NULL);
  const char *policy;
  for (size_t i = 0; (policy = convoy_gil_policy_name(i)); i++) {
    json_t *row = table_add_row(table);
    for (size_t j = 0; j < COUNT_OF(fields); j++)
      json_object_set(
          row, fields[j],
          field_at(cell_to_json(scoreboard_cell(result, scenario->name, policy)), fields[j]));
  }
  table_add_column(table, "policy", "Policy", "text");
  for (size_t i = 0; i < COUNT_OF(columns); i++) {
    const char *key = strcmp(columns[i].format, "range") == 0 ? CELL_PATH(rps.low) : columns[i].key;
    if (spread_at(field_at(table, "rows"), key).high >= 0)
      table_add_column(table, columns[i].key, columns[i].heading, columns[i].format);
  }
  return table;
}

static void add_speed_ups(struct result *result) {
  static const char *const cures[] = {"priority", "bfs"};
  json_t *table = table_add_targets(result_tables(result), "The earlier cures");
  field_put_text(table, "name", "cures");
  for (size_t i = 0; i < COUNT_OF(cures); i++)
    table_add_target(table, text_of("One spinner: %s's RPS over cpython's", cures[i]).s,
                     scoreboard_cell(result, "one", cures[i])->rps.median /
                         scoreboard_cell(result, "one", "cpython")->rps.median,
                     AT_LEAST, 50);
}

static int run(struct result *result, const struct bench_options *options) {
  const struct timing timing = timing_fixed(options->runs, options->duration);
  plan_set_timing(result, &timing);
  for (size_t i = 0; i < COUNT_OF(scenarios); i++)
    add_cells(result, &scenarios[i]);
  int status = plan_run(result, &(struct plan_run){0});

  json_t *last = NULL;
  for (size_t i = 0; i < COUNT_OF(scenarios) && scenarios[i].title; i++)
    last = add_table(result, &scenarios[i]);
  table_add_note(
      last,
      "Medians of %d runs of %s, or of %d where a difference is small. Unless the title says "
      "otherwise: %s. "
      "Fairness is Jain's index among the spinners, or the connections: 1 is equal shares. The "
      "longest wait for the lock is any thread's, in any run.",
      (int)options->runs, format_duration((double)options->duration).s,
      (int)options->runs * PLAN_EXTRA,
      cell_describe(result->cells.at[0], axis_named("interval") | axis_named("placement")).s);
  table_add_note(last, ROUGH_NOTE);
  add_speed_ups(result);
  scoreboard_add_lend_targets(result);
  return status;
}

const struct benchmark bench_policies = {
    "policies", "The scoreboard: every policy in the server, case by case", flags, run};
