/* A benchmark's target, on both sides of its bound. */
#include "tests/support.h"

#include "lab/cmd/bench/targets.h"

#include <math.h>

static void assert_met(double value, enum bound bound, const json_t *expected) {
  json_t *tables = json_array();
  json_t *row = table_add_target(table_add_targets(tables, ""), "", value, bound, 0.9);
  assert_ptr_equal(field_at(row, "met"), expected);
  assert_string_equal(field_text(row, "target"), bound == AT_LEAST ? ">= 0.9" : "<= 0.9");
  json_decref(tables);
}

static void a_target_is_met_or_missed_or_has_no_figure(void **state) {
  assert_met(0.9, AT_LEAST, json_true());
  assert_met(0.89, AT_LEAST, json_false());
  assert_met(0.9, AT_MOST, json_true());
  assert_met(0.91, AT_MOST, json_false());
  assert_met(NAN, AT_MOST, json_null());
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_target_is_met_or_missed_or_has_no_figure)};
  return run_suite(tests);
}
