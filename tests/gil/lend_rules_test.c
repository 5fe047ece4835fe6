/* The rules that the library and the probe share, on a clock of the test's own. */
#include "tests/support.h"

#include "gil/policy/lend_rules.h"

#define INTERVAL (5 * MS)

static struct lend_line line;

static int open_line(void **state) {
  lend_line_init(&line, LEND_DEFAULT_SHARE);
  lend_account(&line, INTERVAL, SECOND);
  return 0;
}

static void pass(uint64_t time) {
  lend_account(&line, INTERVAL, line.now + time);
}

static void hand_to(struct lend_place *place) {
  lend_end_hold(&line);
  assert_ptr_equal(lend_next_in_line(&line), place);
  lend_leave(&line, place);
  lend_begin_hold(&line, place);
}

static void preempt(struct lend_place *holder) {
  assert_int_equal(lend_time_left(&line), 0);
  lend_preempt(&line, holder);
  lend_end_hold(&line);
  lend_join(&line, holder);
}

static void a_preempted_thread_keeps_the_rest_of_its_turn(void **state) {
  struct lend_place first = {LEND_TURN}, second = {LEND_TURN}, brief = {LEND_BRIEF};
  lend_begin_hold(&line, &first);
  lend_join(&line, &second);
  pass(2 * MS);
  lend_join(&line, &brief);
  preempt(&first);
  hand_to(&brief);
  hand_to(&first);
  assert_int_equal(lend_time_left(&line), 3 * MS);
  pass(3 * MS);
  preempt(&first);
  hand_to(&second);
  assert_int_equal(lend_time_left(&line), INTERVAL);
}

static void a_level_rests_for_as_long_as_it_has_had(void **state) {
  struct lend_place spinner = {LEND_TURN}, brief = {LEND_BRIEF};
  lend_join(&line, &spinner);
  for (int hold = 0; hold < 50; hold++) {
    lend_begin_hold(&line, &brief);
    assert_int_not_equal(lend_time_left(&line), 0);
    pass(100 * US);
    lend_end_hold(&line);
  }
  lend_join(&line, &brief);
  hand_to(&spinner);
  assert_int_equal(lend_time_left(&line), INTERVAL);
  pass(INTERVAL);
  preempt(&spinner);
  hand_to(&brief);
}

static void loans_count_against_the_level_too(void **state) {
  lend_begin_hold(&line, &(struct lend_place){LEND_TURN});
  line.lending = true;
  pass(INTERVAL);
  assert_true(line.resting[LEND_BRIEF]);
}

static void a_request_gets_a_quantum_but_not_beside_far_shorter_ones(void **state) {
  struct lend_place like = {LEND_BRIEF, .burst = 200 * US}, echo = {LEND_BRIEF, .burst = US};
  lend_join(&line, &like);
  assert_int_equal(lend_patience(&line, INTERVAL, 200 * US, false), LEND_QUANTUM_NS);
  assert_int_equal(lend_patience(&line, INTERVAL, MS, false), LEND_BRIEF_NS);
  assert_int_equal(lend_patience(&line, 100 * US, 200 * US, false), 100 * US);
  lend_join(&line, &echo);
  assert_int_equal(lend_patience(&line, INTERVAL, 200 * US, false), LEND_BRIEF_NS);
  lend_leave(&line, &echo);
  lend_leave(&line, &like);
  assert_int_equal(lend_patience(&line, INTERVAL, 200 * US, false), LEND_QUANTUM_NS);
}

static void an_heir_is_passed_for_an_interval_at_most(void **state) {
  struct lend_place heir = {LEND_LONG}, chatty = {LEND_LONG};
  lend_join(&line, &heir);
  for (int hold = 0; hold < 5; hold++) {
    lend_name_heir(&line, &heir);
    lend_begin_hold(&line, &chatty);
    assert_int_equal(lend_time_left(&line), INTERVAL - hold * MS);
    pass(MS);
    lend_end_hold(&line);
  }
  lend_begin_hold(&line, &chatty);
  preempt(&chatty);
  assert_int_equal(chatty.level, LEND_TURN);
}

static void credit_lasts_for_a_fair_share_and_no_more(void **state) {
  struct lend_habits modest = {0}, greedy = {0};
  for (int64_t now = SECOND; now < 2 * SECOND; now += MS) {
    lend_settle(&modest, &line, INTERVAL, now, 450 * US);
    lend_settle(&greedy, &line, INTERVAL, now, 550 * US);
  }
  assert_true(modest.credit > 0 && greedy.credit == -INTERVAL);

  struct lend_place spinners[3] = {{LEND_TURN}, {LEND_TURN}, {LEND_TURN}};
  for (size_t i = 0; i < COUNT_OF(spinners); i++)
    lend_join(&line, &spinners[i]);
  for (int64_t now = 2 * SECOND; now < 3 * SECOND; now += MS)
    lend_settle(&modest, &line, INTERVAL, now, 450 * US);
  assert_true(modest.credit < 0);
}

static void each_side_gets_its_share(void **state) {
  for (unsigned percent = 1; percent < 100; percent += 7) {
    struct lend_place spinner = {LEND_TURN}, brief = {LEND_BRIEF};
    uint64_t times[LEND_LEVELS] = {0};
    lend_line_init(&line, percent * LEND_WHOLE / 100);
    pass(SECOND);
    lend_join(&line, &spinner);
    lend_join(&line, &brief);
    for (int hold = 0; hold < 100000; hold++) {
      struct lend_place *next = lend_next_in_line(&line);
      hand_to(next);
      uint64_t length = lend_time_left(&line);
      assert_in_range(length, 1, 2 * INTERVAL); /* so nobody waits long */
      pass(length);
      times[next->level] += length;
      lend_end_hold(&line);
      lend_join(&line, next);
    }
    assert_in_range(1000 * times[LEND_BRIEF] / (times[LEND_BRIEF] + times[LEND_TURN]),
                    10 * percent - 1, 10 * percent + 1);
  }
}

static void hand_overs_count_against_the_share(void **state) {
  lend_begin_hold(&line, &(struct lend_place){LEND_TURN});
  for (int loan = 0; loan < 3000; loan++) {
    pass(3 * US);
    lend_surcharge(&line, US);
    line.lending = true;
    pass(3 * US);
    line.lending = false;
  }
  assert_true(line.resting[LEND_BRIEF]);
}

static void a_keeper_stays_brief_for_a_few_turns(void **state) {
  struct lend_place keeper = {LEND_BRIEF, .keeps = true}, other = {LEND_BRIEF, .burst = 200 * US};
  int turns = 0;
  lend_join(&line, &other);
  for (; keeper.level == LEND_BRIEF; turns++) {
    lend_begin_hold(&line, &keeper);
    keeper.run += lend_time_left(&line);
    pass(lend_time_left(&line));
    lend_preempt(&line, &keeper);
  }
  assert_int_equal(turns, 3);
  assert_int_equal(keeper.level, LEND_LONG);
}

static void a_new_job_starts_without_the_last_ones_debt(void **state) {
  struct lend_habits habits = {0};
  lend_settle(&habits, &line, INTERVAL, SECOND, SECOND);
  lend_note_burst(&habits, SECOND);
  lend_forgive(&habits);
  assert_true(habits.credit > LEND_QUANTUM_NS);
  assert_int_equal(lend_patience(&line, INTERVAL, habits.burst, false), LEND_QUANTUM_NS);
}

/* Returns what was expected. */
static uint64_t be_absent(struct lend_absences *absences, uintptr_t site, uint64_t length) {
  uint64_t expected = lend_expect_absence(absences, site);
  lend_note_absence(absences, length);
  return expected;
}

static void a_send_and_a_receive_are_told_apart(void **state) {
  for (uintptr_t other_site = 0x1000; other_site <= 0x1040; other_site += 0x40) {
    struct lend_absences absences = {0};
    assert_true(be_absent(&absences, 0x1000, MS) > LEND_WAKE_COST_NS); /* never seen */
    for (int echo = 0; echo < 100; echo++) {
      uint64_t send = be_absent(&absences, other_site, US);
      uint64_t receive = be_absent(&absences, 0x1000, MS);
      assert_true(echo < 50 || (send < LEND_LOAN_COST_NS && receive > LEND_WAKE_COST_NS));
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_setup(a_preempted_thread_keeps_the_rest_of_its_turn, open_line),
      cmocka_unit_test_setup(a_level_rests_for_as_long_as_it_has_had, open_line),
      cmocka_unit_test_setup(loans_count_against_the_level_too, open_line),
      cmocka_unit_test_setup(a_request_gets_a_quantum_but_not_beside_far_shorter_ones, open_line),
      cmocka_unit_test_setup(an_heir_is_passed_for_an_interval_at_most, open_line),
      cmocka_unit_test_setup(credit_lasts_for_a_fair_share_and_no_more, open_line),
      cmocka_unit_test(each_side_gets_its_share),
      cmocka_unit_test_setup(hand_overs_count_against_the_share, open_line),
      cmocka_unit_test_setup(a_keeper_stays_brief_for_a_few_turns, open_line),
      cmocka_unit_test_setup(a_new_job_starts_without_the_last_ones_debt, open_line),
      cmocka_unit_test(a_send_and_a_receive_are_told_apart),
  };
  return run_suite(tests);
}
