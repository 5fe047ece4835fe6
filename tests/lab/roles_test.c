#include "tests/support.h"

#include "lab/diagnose/roles.h"

#define SUM (-1)

static void observe(struct roles *roles, int64_t slot, uint64_t acquisitions, uint64_t hold_ms) {
  struct thread_snapshot thread = {.slot = slot, .started_at = 1};
  thread.tally.lock.acquisitions = acquisitions;
  thread.tally.lock.hold_ns = hold_ms * MS;
  thread.computes = counters_show_computing(&thread.tally.lock);
  roles_observe(roles, &thread);
}

static void expect(struct roles *roles, uint64_t io_ms, uint64_t computing_ms, size_t threads) {
  struct role_totals totals = roles_total(roles);
  assert_int_equal(totals.io.lock.hold_ns, io_ms * MS);
  assert_int_equal(totals.computing.lock.hold_ns, computing_ms * MS);
  assert_int_equal(totals.computing_threads, threads);
}

static void a_thread_changes_its_role_and_its_past_stays(void **state) {
  struct roles *roles = roles_create(false);
  observe(roles, 0, 5, 900);
  expect(roles, 0, 900, 1);
  observe(roles, 0, 1005, 910);
  expect(roles, 10, 900, 0);
  observe(roles, 0, 1006, 960);
  expect(roles, 10, 950, 1);
  roles_free(roles);
}

static void a_thread_that_is_folded_counts_once(void **state) {
  struct roles *roles = roles_create(false);
  observe(roles, 3, 1, 100);
  expect(roles, 0, 100, 1);
  observe(roles, SUM, 1, 130);
  expect(roles, 0, 130, 1);
  observe(roles, SUM, 1, 130);
  expect(roles, 0, 130, 0);
  roles_free(roles);
}

static void a_heavy_handler_computes_only_if_no_thread_does_so_steadily(void **state) {
  struct roles *roles = roles_create(false);
  observe(roles, 0, 200, 400);
  observe(roles, 1, 1, 600);
  expect(roles, 400, 600, 1);
  observe(roles, 0, 300, 600);
  observe(roles, 1, 1, 600);
  expect(roles, 400, 800, 1);
  roles_free(roles);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_thread_changes_its_role_and_its_past_stays),
      cmocka_unit_test(a_thread_that_is_folded_counts_once),
      cmocka_unit_test(a_heavy_handler_computes_only_if_no_thread_does_so_steadily),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
