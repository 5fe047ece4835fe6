/* Windows between two snapshots, and the rules for holds that are seen from outside. */
#include "tests/support.h"

#include "lab/diagnose/window.h"
#include "lab/observe/holds.h"

static struct thread_snapshot thread_of(int64_t slot, int64_t life_ms, int64_t wait_ms) {
  return (struct thread_snapshot){.slot = slot,
                                  .ended = slot < 0,
                                  .folded = slot < 0,
                                  .life_ns = life_ms * MS,
                                  .tally.lock = {.waits = wait_ms, .wait_ns = wait_ms * MS}};
}

static void what_came_before_is_left_out(void **state) {
  struct thread_snapshot before[] = {thread_of(0, 100, 30), thread_of(1, 10, 5)};
  struct thread_snapshot after[] = {thread_of(0, 300, 70), thread_of(1, 10, 5),
                                    thread_of(2, 50, 9)};
  before[1].ended = after[1].ended = true;
  before[0].tally.lock.longest_wait_ns = after[0].tally.lock.longest_wait_ns = 20 * MS;
  after[0].recent_wait_ns = 3 * MS;
  struct snapshot window = {.life_ns = 300 * MS, .threads = after, .count = 3};
  window_cut(&window, &(struct snapshot){.life_ns = 100 * MS, .threads = before, .count = 2});
  assert_int_equal(window.life_ns, 200 * MS);
  assert_int_equal(window.count, 2);
  assert_int_equal(after[0].tally.lock.wait_ns, 40 * MS);
  assert_int_equal(after[0].tally.lock.longest_wait_ns, 3 * MS);
  assert_int_equal(after[1].tally.lock.wait_ns, 9 * MS);
}

static void a_thread_that_was_folded_brings_only_what_is_new(void **state) {
  struct thread_snapshot before[] = {thread_of(4, 100, 30)};
  struct thread_snapshot after[] = {thread_of(4, 10, 1), thread_of(-1, 150, 42)};
  after[0].started_at = 1; /* another thread, in the same slot */
  struct snapshot window = {.life_ns = SECOND, .threads = after, .count = 2};
  window_cut(&window, &(struct snapshot){.threads = before, .count = 1});
  assert_int_equal(after[0].tally.lock.wait_ns, MS);
  assert_int_equal(after[1].tally.lock.wait_ns, 12 * MS);
}

static void a_pack_opens_whole_or_not_at_all(void **state) {
  struct thread_snapshot threads[] = {thread_of(0, 100, 30)};
  struct snapshot opened;
  size_t size;
  char *bytes = window_pack(&(struct snapshot){.threads = threads, .count = 1}, &size);
  for (size_t cut = 0; cut < size; cut++)
    assert_false(window_unpack(&opened, bytes, cut));
  assert_true(window_unpack(&opened, bytes, size));
  assert_int_equal(opened.threads[0].tally.lock.wait_ns, 30 * MS);
  snapshot_free(&opened);
  free(bytes);
}

/* A second of one waiter, behind holds of that many views each. */
static struct hold_totals observe(int views_a_hold, int switches, int sleeps_a_view) {
  struct holds holds = {0};
  struct gil_view view = {.is_locked = true, .interval = 5 * MS, .waiters = 1};
  for (int i = 0; i < SECOND / VIEW_PERIOD; i++) {
    view.switches += i % views_a_hold == 0 ? switches : 0;
    view.sleeps += sleeps_a_view;
    holds_observe(&holds, view, VIEW_PERIOD);
  }
  return holds.totals;
}

static void each_kind_of_hold_is_told_from_outside(void **state) {
  struct hold_totals convoy = observe(3, 2, 1);
  assert_in_range(convoy.slow_wait, 990 * MS, SECOND);
  assert_in_range(convoy.brief_takes, 160, 170);
  assert_int_equal(convoy.overdue_wait, 0);
  assert_int_equal(observe(3, 1, 1).brief_takes, 0);
  assert_in_range(observe(50, 2, 1).overdue_wait, 900 * MS, 960 * MS);
  struct hold_totals hand_overs = observe(1, 100, 100);
  assert_int_equal(hand_overs.slow_wait, 0);
  assert_in_range(hand_overs.hand_overs, 49000, 50000);
}

static void a_holder_that_releases_or_is_stopped_is_not_overdue(void **state) {
  assert_int_equal(observe(1000, 0, 50).overdue_wait, 0);
  assert_in_range(observe(1000, 0, 0).wait, 0, 120 * MS);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(what_came_before_is_left_out),
      cmocka_unit_test(a_thread_that_was_folded_brings_only_what_is_new),
      cmocka_unit_test(a_pack_opens_whole_or_not_at_all),
      cmocka_unit_test(each_kind_of_hold_is_told_from_outside),
      cmocka_unit_test(a_holder_that_releases_or_is_stopped_is_not_overdue),
  };
  return run_suite(tests);
}
