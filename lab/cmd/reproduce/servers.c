#include "lab/cmd/reproduce/servers.h"

#include "lab/measure/plan.h"
#include "lab/result/remarks.h"

#include <string.h>

static void add_cell(struct result *plan, const char *table, const struct setup *setup,
                     double published) {
  const struct server_spec convoy = server_convoy();
  struct cell *cell = plan_add_cell(plan, &convoy, setup);
  record_set_text(&cell->table, table);
  cell->published_rps = published;
}

static void plan_interval(struct result *plan) {
  static const int64_t spinners[] = {0, 1, 2, 4};
  static const struct {
    int64_t interval;
    double rps[COUNT_OF(spinners)];
  } rows[] = {{100 * MS, {30000, 5, 2, 0}},          {10 * MS, {30000, 50, 30, 15}},
              {5 * MS, {30000, 100, 50, 30}},        {MS, {30000, 500, 280, 200}},
              {100 * US, {30000, 3200, 1700, 1000}}, {10 * US, {30000, 11000, 5500, 2800}},
              {US, {30000, 10000, 4500, 2500}}};
  struct setup setup = setup_default();
  for (size_t i = 0; i < COUNT_OF(rows); i++) {
    for (size_t j = 0; j < COUNT_OF(spinners); j++) {
      setup.settings.interval = rows[i].interval;
      setup.settings.spinners = spinners[j];
      add_cell(plan, "interval", &setup, rows[i].rps[j]);
    }
  }
}

static void plan_affinity(struct result *plan) {
  static const int64_t placements[] = {PLACEMENT_SERVER_ONE_CPU, PLACEMENT_ALL_ONE_CPU};
  static const int64_t spinners[] = {0, 1, 2, 4, 8};
  static const double rps[] = {24000, 12000, 3000, 30, 10};
  struct setup setup = setup_default();
  for (size_t i = 0; i < COUNT_OF(placements); i++) {
    for (size_t j = 0; j < COUNT_OF(spinners); j++) {
      setup.placement = placements[i];
      setup.settings.spinners = spinners[j];
      add_cell(plan, "affinity", &setup, rps[j]);
    }
  }
}

static void plan_processes(struct result *plan) {
  struct setup setup = setup_default();
  setup.settings.spinner_mode = MODE_PROCESS;
  for (setup.settings.spinners = 1; setup.settings.spinners <= 4; setup.settings.spinners++)
    add_cell(plan, "processes", &setup, 20000);
}

/* `lead` is a column for the axis that varies besides the spinners, or NULL. */
static json_t *tell(struct result *result, const char *name, const char *title,
                    const struct column *lead) {
  static const struct column columns[] = {{"spinners", "Spinners", "count"},
                                          {CELL_PATH(rps.median), "RPS", "number"},
                                          {CELL_PATH(rps), "Range", "range"},
                                          {CELL_PATH(rps), "95% CI", "ci"},
                                          {CELL_PATH(published_rps), "Published", "count"},
                                          {"ratio", "Ratio", "ratio"},
                                          {"remarks", "", "text"}};
  static const char *const fields[] = {"interval_us", "placement", "spinners", CELL_PATH(rps),
                                       CELL_PATH(published_rps)};
  json_t *table = table_add(result_tables(result), name, title, lead);
  for (size_t i = 0; i < COUNT_OF(columns); i++)
    table_add_column(table, columns[i].key, columns[i].heading, columns[i].format);

  const char *reason = NULL;
  for (size_t i = 0; i < result->cells.count; i++) {
    const struct cell *cell = result->cells.at[i];
    if (strcmp(cell->table, name) != 0)
      continue;
    json_t *row = table_add_row(table);
    for (size_t j = 0; j < COUNT_OF(fields); j++)
      json_object_set(row, fields[j], field_at(cell_to_json(cell), fields[j]));
    field_put_number(row, "ratio", cell->rps.median / cell->published_rps);
    field_put_text(row, "remarks", remarks_on(cell).s);
    reason = reason ? reason : cell->reason;
  }
  remarks_explain(table);
  if (reason)
    table_add_note(table, "Not measured: %s.", reason);
  table_add_note(table, "RPS is convoy-server's here: the median run, with the lowest and highest, "
                        "and the median's confidence interval. " SKVORTSOV);
  return table;
}

static void tell_interval(struct result *result, const json_t *measured) {
  (void)measured;
  tell(result, "interval", "RPS by switch interval",
       (const struct column[]){{"interval_us", "Interval", "us"}, {0}});
}

static void tell_affinity(struct result *result, const json_t *measured) {
  (void)measured;
  json_t *table = tell(result, "affinity", "RPS with threads pinned to one core",
                       (const struct column[]){{"placement", "Placement", "text"}, {0}});
  table_add_note(table,
                 "There is one published row, set here beside both placements: they differ only "
                 "in whether the client shares the server's core.");
}

static void tell_processes(struct result *result, const json_t *measured) {
  (void)measured;
  tell(result, "processes", "RPS with spinners as processes", NULL);
}

const struct published published_interval = {"interval", plan_interval, NULL, tell_interval};
const struct published published_affinity = {"affinity", plan_affinity, NULL, tell_affinity};
const struct published published_processes = {"processes", plan_processes, NULL, tell_processes};
