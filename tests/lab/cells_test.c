/* From raw runs to a cell's figures, on made-up runs. */
#include "tests/support.h"

#include "lab/measure/counters.h"
#include "lab/measure/plan.h"
#include "lab/result/cell_summary.h"
#include "lab/result/model.h"
#include "lab/result/relations.h"
#include "lab/result/remarks.h"

#include <math.h>

static struct result plan;

static int new_plan(void **state) {
  plan = plan_create(0, NULL);
  return 0;
}

static int free_plan(void **state) {
  result_close(&plan);
  return 0;
}

/* Three runs of one second each. */
static struct cell *add_cell(const char *spinners, const double rps[3], double other_cpus) {
  struct setup setup = setup_default();
  setup_set(&setup, "spinners", spinners);
  const struct server_spec convoy = server_convoy();
  struct cell *cell = plan_add_cell(&plan, &convoy, &setup);
  for (int i = 0; i < 3; i++) {
    struct run run = run_blank();
    run.rps = run.measures.requests = rps[i];
    run.other_cpus = other_cpus;
    run.measures.slack_us = 50;
    cell_add_run(cell, &run);
  }
  cell_set_status(cell, CELL_DONE, NULL);
  cell_summarize(cell);
  return cell;
}

static void a_cell_has_the_median_the_range_and_its_flags(void **state) {
  struct cell *cell = add_cell("1", (double[]){110, 100, 104}, 0);
  assert_true(cell->rps.median == 104);
  assert_true(cell->rps.low == 100 && cell->rps.high == 110);
  assert_string_equal(remarks_on(cell).s, "");
  assert_string_equal(remarks_on(add_cell("1", (double[]){100, 200, 100}, 0)).s, "unstable");
  assert_string_equal(remarks_on(add_cell("1", (double[]){0, 0, 0}, 0)).s, "few");
  assert_string_equal(remarks_on(add_cell("1", (double[]){99, 99, 99}, 0.9)).s, "busy");
}

static void the_host_s_doings_are_flagged(void **state) {
  struct cell *cell = add_cell("1", (double[]){99, 99, 99}, 0);
  cell->runs[0].steal_cpus = 0.5;
  cell->runs[0].throttled = true;
  cell_summarize(cell);
  assert_string_equal(remarks_on(cell).s, "steal throttled");
}

static bool is_rough(const struct cell *cell, enum percentile percentile) {
  return cell->measures.rough_percentiles >> percentile & 1;
}

static void a_percentile_needs_three_requests_beyond_it(void **state) {
  struct cell *cell = add_cell("1", (double[]){299, 299, 400}, 0);
  assert_false(is_rough(cell, PERCENTILE_90));
  assert_true(is_rough(cell, PERCENTILE_99));
  assert_false(is_rough(add_cell("1", (double[]){300, 300, 300}, 0), PERCENTILE_99));
}

static void the_model_is_left_out_where_it_does_not_apply(void **state) {
  static const char *const changes[] = {"{\"placement\": \"all-one-cpu\"}",
                                        "{\"spinner_hold_us\": 50000}",
                                        "{\"waits_per_request\": 0.1}",
                                        "{\"io_asker_won_share\": 0.9}",
                                        "{\"latency_us\": {\"p50\": 7800}}",
                                        "{\"flags\": [\"throttled\"]}",
                                        "{\"policy\": \"lend\"}"};
  for (size_t i = 0; i < COUNT_OF(changes); i++) {
    struct cell *cell = add_cell("2", (double[]){50, 50, 50}, 0);
    assert_true(model_rps(cell, NAN) > 0);
    assert_int_equal(json_object_update_new(cell_to_json(cell), json_loads(changes[i], 0, NULL)),
                     0);
    struct cell *changed = cell_from_json(cell->json);
    assert_true(isnan(model_rps(changed, NAN)));
    cell_free(changed);
  }
}

static void the_model_is_the_baseline_and_two_waits_for_each_spinner(void **state) {
  struct cell *baseline = add_cell("0", (double[]){25000, 25000, 25000}, 0);
  struct cell *two = add_cell("2", (double[]){1, 1, 1}, 0);
  cells_relate(plan.cells);
  assert_true(isnan(baseline->model_rps));
  assert_true(fabs(two->model_rps - 1e6 / (40 + 2 * 2 * 5050)) < 1e-9);
}

static json_t *stats_at(double time) {
  return json_pack("{sf sf s{s{sf sf} s{sf} s{sf}} s[{ss ss sf} {ss ss sf}]}", "elapsed_s", time,
                   "requests", 100 * time, "totals", "io", "waits", 200 * time, "wait_s", time,
                   "spinner", "work", 400 * time, "chatty", "work", 0.0, "threads", "name",
                   "spin-1", "role", "spinner", "work", 100 * time, "name", "spin-2", "role",
                   "spinner", "work", 300 * time);
}

static void counters_are_those_of_the_window(void **state) {
  json_t *before = stats_at(1);
  json_t *after = stats_at(3);
  struct run run = run_blank();
  counters_describe(&run, before, after);
  assert_true(run.measures.waits_per_request == 2);
  assert_true(run.measures.mean_wait_us == 5000);
  assert_true(run.measures.spinner_work_per_s == 400);
  assert_true(run.measures.spinner_fairness == 0.8);
  assert_true(isnan(run.measures.switches_per_s));
  json_decref(json_pack("[oo]", before, after));
}

static void what_only_a_later_release_knows_is_kept(void **state) {
  json_t *json = json_loads(
      "{\"server\": \"convoy\", \"policy\": \"novel\", \"mood\": 1, \"flags\": [\"odd\"],"
      "\"rps\": {\"mode\": 2}, \"runs\": [{\"rps\": 500, \"heat\": 3}]}",
      0, NULL);
  struct cell *cell = cell_from_json(json);
  struct run run = run_blank();
  run.rps = 700;
  cell_add_run(cell, &run);
  cell_summarize(cell);
  assert_string_equal(cell_describe(cell, axis_named("policy")).s, "novel");
  assert_ptr_equal(cell_to_json(cell), json);
  assert_true(field_number(json, "rps.median") == 600);
  assert_true(field_number(json, "mood") == 1 && field_number(json, "rps.mode") == 2);
  assert_true(field_number(json_array_get(field_at(json, "runs"), 0), "heat") == 3);
  assert_true(array_has_text(field_at(json, "flags"), "odd"));
  assert_string_equal(field_text(json, "policy"), "novel");
  cell_free(cell);
  json_decref(json);
}

#define with_plan(test) cmocka_unit_test_setup_teardown(test, new_plan, free_plan)

int main(void) {
  const struct CMUnitTest tests[] = {
      with_plan(a_cell_has_the_median_the_range_and_its_flags),
      with_plan(the_host_s_doings_are_flagged),
      with_plan(a_percentile_needs_three_requests_beyond_it),
      with_plan(the_model_is_left_out_where_it_does_not_apply),
      with_plan(the_model_is_the_baseline_and_two_waits_for_each_spinner),
      cmocka_unit_test(counters_are_those_of_the_window),
      cmocka_unit_test(what_only_a_later_release_knows_is_kept),
  };
  return run_suite(tests);
}
