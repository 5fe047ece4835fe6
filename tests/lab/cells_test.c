/* From raw runs to a cell's figures, on made-up runs. */
#include "tests/support.h"

#include "lab/result/cells.h"
#include "lab/result/model.h"
#include "lab/run/counters.h"
#include "lab/run/plan.h"

#include <math.h>

static json_t *plan;

static int new_plan(void **state) {
  plan = plan_create(0, NULL);
  return 0;
}

static int free_plan(void **state) {
  json_decref(plan);
  return 0;
}

/* Three runs of one second each. */
static json_t *add_cell(const char *spinners, const double rps[3], double other_cpus) {
  struct setup setup = setup_default();
  setup_set(&setup, "spinners", spinners);
  json_t *cell = plan_add_cell(plan, 0, &setup);
  for (int i = 0; i < 3; i++)
    json_array_append_new(field_at(cell, "runs"),
                          json_pack("{sf sf sf si}", "rps", rps[i], "requests", rps[i],
                                    "other_cpus", other_cpus, "slack_us", 50));
  field_put_text(cell, "status", "done");
  cell_summarize(cell);
  return cell;
}

static void a_cell_has_the_median_the_range_and_its_flags(void **state) {
  json_t *cell = add_cell("1", (double[]){110, 100, 104}, 0);
  assert_true(cell_rps(cell) == 104);
  assert_true(field_number(cell, "rps.low") == 100 && field_number(cell, "rps.high") == 110);
  assert_string_equal(cell_remarks(cell).s, "");
  assert_string_equal(cell_remarks(add_cell("1", (double[]){100, 200, 100}, 0)).s, "unstable");
  assert_string_equal(cell_remarks(add_cell("1", (double[]){0, 0, 0}, 0)).s, "few");
  assert_string_equal(cell_remarks(add_cell("1", (double[]){99, 99, 99}, 0.9)).s, "busy");
}

static void the_host_s_doings_are_flagged(void **state) {
  json_t *cell = add_cell("1", (double[]){99, 99, 99}, 0);
  json_t *runs = field_at(cell, "runs");
  field_put_number(json_array_get(runs, 0), "steal_cpus", 0.5);
  json_object_set_new(json_array_get(runs, 0), "throttled", json_true());
  cell_summarize(cell);
  assert_string_equal(cell_remarks(cell).s, "steal throttled");
}

static void a_percentile_needs_three_requests_beyond_it(void **state) {
  json_t *cell = add_cell("1", (double[]){299, 299, 400}, 0);
  assert_false(latency_is_rough(cell, "p90"));
  assert_true(latency_is_rough(cell, "p99"));
  assert_false(latency_is_rough(add_cell("1", (double[]){300, 300, 300}, 0), "p99"));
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
    json_t *cell = add_cell("2", (double[]){50, 50, 50}, 0);
    assert_true(model_rps(cell, NAN) > 0);
    assert_int_equal(json_object_update_new(cell, json_loads(changes[i], 0, NULL)), 0);
    assert_true(isnan(model_rps(cell, NAN)));
  }
}

static void the_model_is_the_baseline_and_two_waits_for_each_spinner(void **state) {
  json_t *baseline = add_cell("0", (double[]){25000, 25000, 25000}, 0);
  json_t *two = add_cell("2", (double[]){1, 1, 1}, 0);
  cells_relate(field_at(plan, "cells"));
  assert_true(json_is_null(field_at(baseline, "model_rps")));
  assert_true(fabs(field_number(two, "model_rps") - 1e6 / (40 + 2 * 2 * 5050)) < 1e-9);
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
  json_t *run = json_object();
  counters_describe(run, before, after);
  assert_true(field_number(run, "waits_per_request") == 2);
  assert_true(field_number(run, "mean_wait_us") == 5000);
  assert_true(field_number(run, "spinner_work_per_s") == 400);
  assert_true(field_number(run, "spinner_fairness") == 0.8);
  assert_true(json_is_null(field_at(run, "switches_per_s")));
  json_decref(json_pack("[ooo]", before, after, run));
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
  };
  return run_suite(tests);
}
