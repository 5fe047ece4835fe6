/* Each rule of a verdict, on both sides of its bound. */
#include "tests/support.h"

#include "diagnosis/diagnosis.h"

/* A process that lived for `life_ms`: a brief thread with these waits, and four that compute. */
struct story {
  int64_t life_ms, wait_ms, convoy_ms, overdue_ms, convoy_waits;
  struct losses worst;
  int64_t repeat_ms, hold_ms, late_ms, starved_ms;
  int64_t turns_ms; /* the others' waiting */
  int64_t stall_ms;
  int64_t computed_ms; /* the others' holding */
};

/* Its causes, with commas between them. */
static struct text verdict_on(struct story story) {
  struct thread_snapshot threads[] = {{.tally.lock.wait_ns = story.wait_ms * MS,
                                       .convoy_ns = story.convoy_ms * MS,
                                       .overdue_ns = story.overdue_ms * MS,
                                       .repeat_ns = story.repeat_ms * MS,
                                       .late_ns = story.late_ms * MS,
                                       .tally.lock.hold_ns = story.hold_ms * MS,
                                       .convoy_waits = story.convoy_waits},
                                      {.computes = true,
                                       .folded = 4,
                                       .tally.lock.hold_ns = story.computed_ms * MS,
                                       .tally.lock.wait_ns = story.turns_ms * MS,
                                       .unanswered_ns = story.overdue_ms * MS}};
  const struct snapshot snapshot = {
      .visibility = VISIBILITY_WATCHED,
      .interval = 5 * MS,
      .life_ns = story.life_ms * MS,
      .starved_ns = story.starved_ms * MS,
      .stalls = {{story.stall_ms * MS, .overdue_ns = max64(story.stall_ms - 5, 0) * MS,
                  .starved_ns = min64(story.starved_ms, story.stall_ms) * MS}},
      .threads = threads,
      .count = 2};
  const struct judgement judgement = diagnose(&snapshot, &story.worst, DEFAULT_STALL);
  struct text names = text_of("%s", diagnosis_name(judgement.verdict));
  for (size_t i = 1; i < judgement.cause_count; i++)
    text_add(&names, ", ", "%s", diagnosis_name(judgement.causes[i].cause));
  return names;
}

#define assert_verdict(name, ...)                                                                  \
  assert_string_equal(verdict_on((struct story){__VA_ARGS__}).s, name)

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
  assert_verdict("contention", 1000, 200, 200, 0, 16, .turns_ms = 2800, .computed_ms = 990);
  assert_verdict("convoy, contention", 1000, 200, 200, 0, 17, .turns_ms = 2800, .computed_ms = 990);
}

static void threads_that_computed_briefly_account_for_few_waits(void **state) {
  assert_verdict("convoy", 300, 60, 60, 0, 12, .computed_ms = 29);
  assert_verdict("none", 300, 60, 60, 0, 12, .computed_ms = 31);
}

static void a_convoy_is_half_of_what_brief_threads_wait(void **state) {
  assert_verdict("contention", 1000, 3000, 1490, 0, 300);
  assert_verdict("convoy, contention", 1000, 3000, 1510, 0, 300);
}

static void of_two_causes_the_one_that_lost_more_is_first(void **state) {
  assert_verdict("long-holds, convoy", 1000, 900, 440, 460, 100);
  assert_verdict("convoy, long-holds", 1000, 900, 460, 440, 100);
  assert_verdict("convoy", 1000, 900, 680, 220, 100);
  assert_verdict("contention, long-holds", 1000, 200, 0, 195, .turns_ms = 900, .stall_ms = 200);
}

static void one_stall_is_enough(void **state) {
  assert_verdict("long-holds", 100000, 100, 5, 95, 1, .stall_ms = 100);
  assert_verdict("none", 100000, 99, 5, 94, 1, .stall_ms = 99);
}

static void a_convoy_that_mostly_runs_late_is_behind_long_holds(void **state) {
  assert_verdict("long-holds", 1000, 900, 800, 100, 160, .late_ms = 610);
  assert_verdict("convoy", 1000, 900, 800, 100, 160, .late_ms = 590);
  assert_verdict("convoy", 1000, 900, 800, 100, 160, .late_ms = 610, .starved_ms = 80);
}

static void a_holder_without_a_cpu_is_no_cause(void **state) {
  assert_verdict("none", 1000, 400, 5, 395, 1, .stall_ms = 400, .starved_ms = 390);
  assert_verdict("long-holds", 1000, 400, 5, 395, 1, .stall_ms = 400, .starved_ms = 200);
  struct stall stall = {400 * MS, .overdue_ns = 395 * MS, .convoy_ns = 5 * MS};
  assert_string_equal(stall_cause(&stall, 5 * MS), "long-holds");
  stall.starved_ns = 390 * MS;
  assert_string_equal(stall_cause(&stall, 5 * MS), "no-cpu");
  assert_string_equal(stall_cause(&(struct stall){6 * MS, .convoy_ns = 6 * MS}, 5 * MS), "convoy");
  assert_string_equal(stall_cause(&(struct stall){60 * MS}, 5 * MS), "contention");
}

static void what_is_not_watched_is_never_none(void **state) {
  for (enum visibility visibility = 0; visibility < VISIBILITY_COUNT; visibility++) {
    const struct snapshot snapshot = {.visibility = visibility};
    enum diagnosis verdict = diagnose(&snapshot, NULL, DEFAULT_STALL).verdict;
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
  assert_null(diagnose(&snapshot, NULL, DEFAULT_STALL).lost_to);
  threads[1].tally.lock.wait_ns = 500 * MS;
  assert_string_equal(diagnose(&snapshot, NULL, DEFAULT_STALL).lost_to, "hand-overs");
  threads[1].hand_overs = 998;
  assert_string_equal(diagnose(&snapshot, NULL, DEFAULT_STALL).lost_to, "turns");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_cause_needs_its_share_of_the_life),
      cmocka_unit_test(a_tiny_loss_is_none),
      cmocka_unit_test(a_bad_stretch_of_a_long_life_counts),
      cmocka_unit_test(few_requests_count_if_they_wait_more_than_they_work),
      cmocka_unit_test(starting_computing_threads_is_no_convoy),
      cmocka_unit_test(threads_that_computed_briefly_account_for_few_waits),
      cmocka_unit_test(a_convoy_is_half_of_what_brief_threads_wait),
      cmocka_unit_test(of_two_causes_the_one_that_lost_more_is_first),
      cmocka_unit_test(one_stall_is_enough),
      cmocka_unit_test(a_convoy_that_mostly_runs_late_is_behind_long_holds),
      cmocka_unit_test(a_holder_without_a_cpu_is_no_cause),
      cmocka_unit_test(contention_is_lost_to_hand_overs_if_they_are_frequent),
      cmocka_unit_test(what_is_not_watched_is_never_none),
  };
  return run_suite(tests);
}
