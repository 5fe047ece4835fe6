/* Options, counters and the trace ring. */
#include "tests/gil/stage.h"

static void options_are_checked(void **state) {
  convoy_gil_t *lock;
  assert_int_equal(convoy_gil_create(&lock, &(convoy_gil_options_t){"guido"}), -EINVAL);
  assert_int_equal(convoy_gil_create(&lock, &(convoy_gil_options_t){NULL, US - 1}), -EINVAL);
  assert_int_equal(convoy_gil_create(&lock, &(convoy_gil_options_t){NULL, FOREVER + 1}), -EINVAL);
  assert_int_equal(convoy_gil_create(&lock, &(convoy_gil_options_t){"CPython"}), 0);
  assert_int_equal(convoy_gil_interval(lock), 5 * MS);
  assert_int_equal(convoy_gil_set_interval(lock, US), 0);
  assert_int_equal(convoy_gil_set_interval(lock, US - 1), -EINVAL);
  assert_int_equal(convoy_gil_set_interval(lock, FOREVER + 1), -EINVAL);
  assert_int_equal(convoy_gil_interval(lock), US);
  convoy_gil_destroy(lock);
}

static void two_locks_share_nothing(void **state) {
  convoy_gil_t *other;
  convoy_gil_thread_t *thread;
  stage_open("cpython", FOREVER, 0);
  hold(&actors[0]);
  assert_int_equal(convoy_gil_create(&other, NULL), 0);
  assert_int_equal(convoy_gil_attach(other, &thread), 0);
  assert_int_equal(convoy_gil_acquire(thread), 0);
  convoy_gil_shutdown(other);
  assert_int_equal(convoy_gil_checkpoint(thread), -ECANCELED);
  assert_int_equal(convoy_gil_checkpoint(actors[0].thread), 0);
  convoy_gil_detach(thread);
  convoy_gil_destroy(other);
  let_go(&actors[0]);
  stage_close();
}

static void a_switch_is_a_change_of_holder(void **state) {
  stage_open("cpython", FOREVER, 0);
  for (const char *who = "00100"; *who; who++)
    visit(&actors[*who - '0']);
  assert_int_equal(counters_of(&actors[0]).acquisitions, 4);
  assert_int_equal(counters_of(&actors[0]).switches, 1);
  assert_int_equal(counters_of(&actors[0]).waits, 0);
  stage_close();
}

static void counters_include_what_is_in_progress(void **state) {
  stage_open("cpython", FOREVER, 0);
  hold(&actors[0]);
  actor_queue(&actors[1], visit);
  pause_for(A_WHILE);
  assert_at_least(counters_of(&actors[0]).hold_ns, A_WHILE);
  assert_at_least(counters_of(&actors[1]).wait_ns, A_WHILE);
  assert_at_least(counters_of(&actors[1]).longest_wait_ns, A_WHILE);
  let_go(&actors[0]);
  actor_end(&actors[1]);
  convoy_gil_reset_longest_wait(actors[1].thread);
  assert_int_equal(counters_of(&actors[1]).longest_wait_ns, 0);
  stage_close();
}

static void the_ring_keeps_the_latest_and_counts_the_rest(void **state) {
  convoy_gil_event_t events[32];
  uint64_t dropped;
  stage_open_with(&(convoy_gil_options_t){.trace_events = 10});
  for (int i = 0; i < 50; i++)
    visit(&actors[0]);
  assert_int_equal(convoy_gil_trace(actors[0].thread, events, COUNT_OF(events), &dropped), 10);
  assert_int_equal(dropped, 90);
  for (int i = 0; i < 10; i++)
    assert_int_equal(events[i].kind, i % 2 ? CONVOY_GIL_RELEASED : CONVOY_GIL_HOLDING);
  stage_close();
}

static int visit_until_dismissed(struct actor *actor) {
  while (!actor->dismissed)
    visit(actor);
  return 0;
}

static void a_trace_read_while_it_is_written_is_whole(void **state) {
  stage_open_with(&(convoy_gil_options_t){"none", .trace_events = 15});
  actor_begin(&actors[0], visit_until_dismissed);
  for (uint64_t dropped = 0; dropped < 200000;) {
    convoy_gil_event_t events[15];
    size_t count = convoy_gil_trace(actors[0].thread, events, COUNT_OF(events), &dropped);
    for (size_t i = 0; i < count; i++) {
      assert_int_equal(events[i].kind,
                       (dropped + i) % 2 ? CONVOY_GIL_RELEASED : CONVOY_GIL_HOLDING);
      assert_true(i == 0 || events[i].time_ns >= events[i - 1].time_ns);
    }
  }
  actor_end(&actors[0]);
  stage_close();
}

static void each_policy_says_whether_it_has_an_io_share(void **state) {
  size_t i = 0;
  for (; convoy_gil_policy_name(i); i++) {
    convoy_gil_t *gil;
    const convoy_gil_options_t options = {.policy = convoy_gil_policy_name(i)};
    assert_int_equal(convoy_gil_create(&gil, &options), 0);
    assert_int_equal(convoy_gil_set_io_share(gil, 0.2) == 0,
                     (convoy_gil_policy_uses(i) & CONVOY_GIL_USES_IO_SHARE) != 0);
    convoy_gil_destroy(gil);
  }
  assert_int_equal(convoy_gil_policy_uses(i), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(options_are_checked),
      cmocka_unit_test(each_policy_says_whether_it_has_an_io_share),
      cmocka_unit_test(two_locks_share_nothing),
      cmocka_unit_test(a_switch_is_a_change_of_holder),
      cmocka_unit_test(counters_include_what_is_in_progress),
      cmocka_unit_test(the_ring_keeps_the_latest_and_counts_the_rest),
      cmocka_unit_test(a_trace_read_while_it_is_written_is_whole),
  };
  return run_suite(tests);
}
