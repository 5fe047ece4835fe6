/* The rules that the library and the probe share, on a clock of the test's own. */
#include "tests/support.h"

#include "gil/policy/lend_absence.h"

#define INTERVAL (5 * MS)

static struct lend_line line;

static void pass(uint64_t time) {
  lend_account(&line, INTERVAL, line.now + time);
}

static int open_line(void **state) {
  lend_line_init(&line);
  pass(SECOND);
  return 0;
}

static void hand_to(struct lend_place *place) {
  assert_ptr_equal(lend_next_in_line(&line), place);
  lend_leave(&line, place);
  lend_begin_hold(&line, place);
}

static void preempt(struct lend_place *holder) {
  assert_int_equal(lend_time_left(&line), 0);
  *holder = lend_end_hold(&line);
  lend_join(&line, holder);
}

static void a_level_follows_from_the_run(void **state) {
  struct lend_place place = {0};
  lend_extend_run(&place, INTERVAL, LEND_QUANTUM_NS - 1);
  lend_note_short_releases(&place, 1);
  assert_int_equal(place.level, LEND_BRIEF);
  lend_extend_run(&place, INTERVAL, INTERVAL - 1);
  assert_int_equal(place.level, LEND_LONG);
  lend_extend_run(&place, INTERVAL, 1);
  assert_int_equal(place.level, LEND_COMPUTING);
  lend_note_short_releases(&place, 1);
  assert_int_equal(place.level, LEND_LONG);
  lend_extend_run(&place, INTERVAL, MS);
  lend_note_short_releases(&place, 100);
  assert_int_equal(place.level, LEND_KEEPING);
}

static void a_run_starts_brief_unless_the_last_two_were_long(void **state) {
  static const struct {
    uint64_t run;
    enum lend_level next;
  } runs[] = {{SECOND, LEND_BRIEF}, {MS, LEND_LONG}, {US, LEND_BRIEF}, {MS, LEND_BRIEF}};
  struct lend_place place = {0};
  for (size_t i = 0; i < COUNT_OF(runs); i++) {
    lend_extend_run(&place, INTERVAL, runs[i].run);
    lend_begin_run(&place);
    assert_int_equal(place.level, runs[i].next);
  }
}

static void a_preempted_thread_keeps_the_rest_of_its_turn(void **state) {
  struct lend_place first = {LEND_COMPUTING}, second = {LEND_COMPUTING}, brief = {LEND_BRIEF};
  lend_join(&line, &first);
  hand_to(&first);
  pass(US);
  lend_join(&line, &second);
  pass(2 * MS);
  lend_join(&line, &brief);
  preempt(&first);
  hand_to(&brief);
  lend_end_hold(&line);
  hand_to(&first);
  assert_int_equal(lend_time_left(&line), 3 * MS);
  pass(3 * MS);
  preempt(&first);
  hand_to(&second);
  assert_int_equal(lend_time_left(&line), INTERVAL);
}

static void a_keepers_turn_is_a_quantum(void **state) {
  struct lend_place other = {LEND_KEEPING};
  lend_begin_hold(&line, &(struct lend_place){LEND_KEEPING, .keeps = true});
  lend_join(&line, &other);
  assert_int_equal(lend_time_left(&line), LEND_QUANTUM_NS);
}

static void a_request_has_an_interval_beside_any_background(void **state) {
  for (enum lend_level level = LEND_KEEPING; level <= LEND_COMPUTING; level++) {
    struct lend_place background = {level};
    open_line(NULL);
    lend_begin_hold(&line, &(struct lend_place){LEND_BRIEF});
    lend_join(&line, &background);
    for (uint64_t held = 0; held < INTERVAL; held += 100 * US, pass(100 * US))
      assert_int_equal(lend_time_left(&line), INTERVAL - held);
  }
}

static void short_releases_do_not_put_a_rest_off_for_ever(void **state) {
  struct lend_place spinner = {LEND_COMPUTING};
  lend_begin_hold(&line, &(struct lend_place){LEND_BRIEF});
  lend_join(&line, &spinner);
  for (int ms = 0; ms < 6; ms++) {
    pass(MS);
    lend_note_short_releases(&line.holder, 1);
  }
  assert_int_equal(lend_time_left(&line), 0);
}

/* Returns for how long requests at that level had the lock before the spinner was next. */
static uint64_t serve_until_rest(enum lend_level level, struct lend_place *spinner) {
  uint64_t began = line.now;
  for (;;) {
    struct lend_place request = {level};
    lend_join(&line, &request);
    bool rests = lend_next_in_line(&line) == spinner;
    lend_leave(&line, &request);
    if (rests)
      return line.now - began;
    lend_begin_hold(&line, &request);
    pass(100 * US);
    lend_end_hold(&line);
  }
}

static void after_a_burst_requests_rest_a_quantum_at_a_time(void **state) {
  struct lend_place spinner = {LEND_COMPUTING}, brief = {LEND_BRIEF};
  lend_join(&line, &spinner);
  for (int rest = 0; rest < 3; rest++) {
    assert_int_equal(serve_until_rest(LEND_BRIEF, &spinner),
                     LEND_QUANTUM_NS + (rest == 0 ? INTERVAL : 0));
    lend_join(&line, &brief);
    hand_to(&spinner);
    assert_int_equal(lend_time_left(&line), LEND_QUANTUM_NS);
    pass(LEND_QUANTUM_NS);
    preempt(&spinner);
    lend_leave(&line, &brief);
  }
}

static void a_brief_request_does_not_rest_for_long_ones(void **state) {
  struct lend_place spinner = {LEND_COMPUTING};
  lend_join(&line, &spinner);
  serve_until_rest(LEND_LONG, &spinner);
  assert_int_equal(serve_until_rest(LEND_BRIEF, &spinner), LEND_QUANTUM_NS);
}

static void one_that_takes_the_lock_in_its_rest_is_due_at_once(void **state) {
  struct lend_place spinner = {LEND_COMPUTING};
  lend_join(&line, &spinner);
  serve_until_rest(LEND_BRIEF, &spinner);
  lend_begin_hold(&line, &(struct lend_place){LEND_BRIEF});
  assert_int_equal(lend_time_left(&line), 0);
}

static void those_who_pass_a_waking_thread_share_one_turn(void **state) {
  struct lend_place waking = {LEND_LONG};
  lend_join(&line, &waking);
  for (int hold = 0; hold <= 5; hold++) {
    lend_note_call(&line, &waking);
    lend_begin_hold(&line, &(struct lend_place){LEND_LONG});
    assert_int_equal(lend_time_left(&line), INTERVAL - hold * MS);
    pass(MS);
    lend_end_hold(&line);
  }
}

static void nobody_goes_ahead_of_one_that_has_waited_an_interval(void **state) {
  struct lend_place patient = {0}, hasty = {0};
  lend_join(&line, &patient);
  for (int ms = 1; ms <= 5; ms++) {
    pass(MS);
    lend_go_first(&line, &hasty);
    lend_join(&line, &hasty);
    assert_ptr_equal(lend_next_in_line(&line), ms < 5 ? &hasty : &patient);
    lend_leave(&line, &hasty);
  }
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
    for (int echo = 0; echo < 400; echo++) {
      uint64_t send = be_absent(&absences, other_site, US);
      uint64_t receive = be_absent(&absences, 0x1000, MS);
      assert_true(echo < 200 || (send < LEND_LOAN_COST_NS && receive > LEND_WAKE_COST_NS));
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_setup(a_level_follows_from_the_run, open_line),
      cmocka_unit_test_setup(a_run_starts_brief_unless_the_last_two_were_long, open_line),
      cmocka_unit_test_setup(a_preempted_thread_keeps_the_rest_of_its_turn, open_line),
      cmocka_unit_test_setup(a_keepers_turn_is_a_quantum, open_line),
      cmocka_unit_test_setup(a_request_has_an_interval_beside_any_background, open_line),
      cmocka_unit_test_setup(short_releases_do_not_put_a_rest_off_for_ever, open_line),
      cmocka_unit_test_setup(after_a_burst_requests_rest_a_quantum_at_a_time, open_line),
      cmocka_unit_test_setup(a_brief_request_does_not_rest_for_long_ones, open_line),
      cmocka_unit_test_setup(one_that_takes_the_lock_in_its_rest_is_due_at_once, open_line),
      cmocka_unit_test_setup(those_who_pass_a_waking_thread_share_one_turn, open_line),
      cmocka_unit_test_setup(nobody_goes_ahead_of_one_that_has_waited_an_interval, open_line),
      cmocka_unit_test_setup(a_send_and_a_receive_are_told_apart, open_line),
  };
  return run_suite(tests);
}
