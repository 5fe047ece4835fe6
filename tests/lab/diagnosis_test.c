/* Each rule of a verdict, on both sides of its bound. */
#include "tests/support.h"

#include "diagnosis/diagnosis.h"

/* A process that lived for `life_ms`: a brief thread with these waits, and four that compute. */
struct story {
  int64_t life_ms, wait_ms, convoy_ms, overdue_ms, convoy_waits;
  struct losses worst;
  int64_t repeat_ms, hold_ms;
};

static const char *verdict_on(struct story story) {
  struct thread_snapshot threads[] = {{.tally.lock.wait_ns = story.wait_ms * MS,
                                       .convoy_ns = story.convoy_ms * MS,
                                       .overdue_ns = story.overdue_ms * MS,
                                       .repeat_ns = story.repeat_ms * MS,
                                       .tally.lock.hold_ns = story.hold_ms * MS,
                                       .convoy_waits = story.convoy_waits},
                                      {.computes = true, .folded = 4}};
  const struct snapshot snapshot = {.visibility = VISIBILITY_WATCHED,
                                    .life_ns = story.life_ms * MS,
                                    .threads = threads,
                                    .count = 2};
  return diagnosis_name(diagnose(&snapshot, &story.worst).verdict);
}

#define assert_verdict(name, ...) assert_string_equal(verdict_on((struct story){__VA_ARGS__}), name)

static void a_cause_needs_its_share_of_the_life(void **state) {
  assert_verdict("convoy", 1000, 101, 101, 0, 20);
  assert_verdict("none", 1000, 99, 99, 0, 20);
  assert_verdict("long-holds", 1000, 101, 0, 101);
  assert_verdict("none", 1000, 99, 0, 99);
  assert_verdict("contention", 1000, 251);
  assert_verdict("none", 1000, 249);
}

static void a_tiny_loss_is_none(void **state) {
  assert_verdict("none", 60, 49, 49, 0, 20);
  assert_verdict("convoy", 60, 51, 51, 0, 20);
}

static void a_bad_stretch_of_a_long_life_counts(void **state) {
  assert_verdict("convoy", 100000, 900, 900, 0, 180, {{[DIAGNOSIS_CONVOY] = 0.26}});
  assert_verdict("none", 100000, 900, 900, 0, 180, {{[DIAGNOSIS_CONVOY] = 0.24}});
}

static void few_requests_count_if_they_wait_more_than_they_work(void **state) {
  assert_verdict("convoy", 10000, 200, 200, 0, 40, .repeat_ms = 150, .hold_ms = 149);
  assert_verdict("none", 10000, 200, 200, 0, 40, .repeat_ms = 150, .hold_ms = 151);
  assert_verdict("none", 10000, 200, 200, 0, 40, .repeat_ms = 49, .hold_ms = 1);
}

static void starting_computing_threads_is_no_convoy(void **state) {
  assert_verdict("contention", 1000, 3000, 200, 0, 16);
  assert_verdict("convoy", 1000, 3000, 200, 0, 17);
}

static void long_holds_have_to_explain_half_of_the_waiting(void **state) {
  assert_verdict("long-holds", 1000, 900, 440, 460, 100);
  assert_verdict("convoy", 1000, 900, 460, 440, 100);
}

static void what_is_not_watched_is_never_none(void **state) {
  for (enum visibility visibility = 0; visibility < VISIBILITY_COUNT; visibility++) {
    const struct snapshot snapshot = {.visibility = visibility};
    enum diagnosis verdict = diagnose(&snapshot, &(struct losses){{0}}).verdict;
    assert_int_equal(verdict,
                     visibility == VISIBILITY_WATCHED ? DIAGNOSIS_NONE : DIAGNOSIS_UNOBSERVED);
    assert_int_equal(visibility_reason(visibility) == NULL, visibility == VISIBILITY_WATCHED);
  }
}

static void contention_is_lost_to_hand_overs_if_they_are_frequent(void **state) {
  struct thread_snapshot threads[] = {{.tally.lock.hold_ns = 100 * MS, .hand_overs = 1},
                                      {.tally.lock.hold_ns = 100 * MS, .hand_overs = 1000}};
  const struct snapshot snapshot = {
      .visibility = VISIBILITY_WATCHED, .life_ns = SECOND, .threads = threads, .count = 2};
  const struct losses none = {{0}};
  assert_null(diagnose(&snapshot, &none).lost_to);
  threads[1].tally.lock.wait_ns = 500 * MS;
  assert_string_equal(diagnose(&snapshot, &none).lost_to, "hand-overs");
  threads[1].hand_overs = 998;
  assert_string_equal(diagnose(&snapshot, &none).lost_to, "turns");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_cause_needs_its_share_of_the_life),
      cmocka_unit_test(a_tiny_loss_is_none),
      cmocka_unit_test(a_bad_stretch_of_a_long_life_counts),
      cmocka_unit_test(few_requests_count_if_they_wait_more_than_they_work),
      cmocka_unit_test(starting_computing_threads_is_no_convoy),
      cmocka_unit_test(long_holds_have_to_explain_half_of_the_waiting),
      cmocka_unit_test(contention_is_lost_to_hand_overs_if_they_are_frequent),
      cmocka_unit_test(what_is_not_watched_is_never_none),
  };
  return run_suite(tests);
}
