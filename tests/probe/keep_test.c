/* Releases that wake nobody, in the stand-in interpreter. */
#include "tests/probe/workers.h"

#include "common/cpus.h"
#include "probe/lend/activity.h"

#define RELEASES 5000

static void on_one_cpu_and_on_two(int64_t interval, void (*check)(struct worker *spinner)) {
  for (int cpu = 1, most = cpus_to_try(); cpu <= most; cpu++) {
    struct worker spinner = {cpu};
    confine(1);
    open_active(interval);
    start_spinner(&spinner);
    check(&spinner);
    finish(&spinner, 1);
  }
}

/* Returns whether it made a timed keep. It may be in a streak, or have been asked for the lock. */
static bool visit_and_keep(void) {
  interpreter_take(gil);
  expect_short_absences();
  interpreter_drop(gil);
  return this_own.state == KEEPING;
}

static void count_hand_overs(struct worker *spinner) {
  int hand_overs = 0;
  for (int i = 0; i < RELEASES; i++) {
    int64_t work = spinner->work;
    visit_and_keep();
    hand_overs += spinner->work != work;
  }
  assert_true(hand_overs < RELEASES / 10);
}

static void short_releases_hand_nothing_over(void **state) {
  on_one_cpu_and_on_two(VERY_LONG, count_hand_overs);
}

static void keep_until_it_has_had_turns(struct worker *spinner) {
  for (int turn = 0; turn < 10; turn++) {
    assert_eventually(visit_and_keep());
    for (int64_t work = spinner->work; spinner->work == work;)
      visit_and_keep();
  }
  assert_at_least(gil->requests, 1);
}

static void a_keeper_still_takes_turns(void **state) {
  on_one_cpu_and_on_two(MS, keep_until_it_has_had_turns);
}

/* Returns whether it kept the lock, which it does not if the spinner has asked for it. */
static bool keep_from_a_sleeper(struct worker *spinner, int64_t *work) {
  interpreter_take(gil);
  assert_eventually(lending()->sleepers == 1);
  *work = spinner->work;
  expect_short_absences();
  interpreter_drop(gil);
  return this_own.state == KEEPING;
}

/* Returns whether the spinner was to look within a quantum or two, and not as its wait ran out. */
static bool stay_away(struct worker *spinner) {
  int64_t work;
  assert_eventually(keep_from_a_sleeper(spinner, &work));
  pthread_mutex_lock(&gil->mutex);
  const struct waiter *next = (struct waiter *)lend_next_in_line(line());
  bool is_watched = !next || next->wakes_at < clock_now() + 2 * LEND_QUANTUM_NS;
  pthread_mutex_unlock(&gil->mutex);
  assert_eventually(spinner->work > work);
  assert_false(UNDER_MUTEX(lending()->scheduler.is_kept));
  return is_watched;
}

static void stay_away_often(struct worker *spinner) {
  for (int round = 0; round < 15; round++)
    assert_true(stay_away(spinner));
}

static void a_watcher_relieves_a_keeper_that_stays_away(void **state) {
  on_one_cpu_and_on_two(VERY_LONG, stay_away_often);
}

static void guess_wrong_once(struct worker *spinner) {
  const struct lend_absences *absences = &this_own.absences;
  assert_eventually(visit_and_keep());
  pause_for(MS);
  interpreter_take(gil);
  assert_at_least(lend_mean_absence(absences, absences->slot), LEND_WAKE_COST_NS);
  interpreter_drop(gil);
}

static void one_wrong_guess_is_enough(void **state) {
  on_one_cpu_and_on_two(VERY_LONG, guess_wrong_once);
}

/* For the holder, at every site. */
static void start_streak(void) {
  pthread_mutex_lock(&gil->mutex);
  lending()->streak = (struct streak){100, .sites = UINT64_MAX, .keeper = thread_token()};
  this_own.streak_sites = UINT64_MAX;
  line()->holder.keeps = true;
  pthread_mutex_unlock(&gil->mutex);
}

static bool lose_a_streak(struct worker *spinner) {
  assert_eventually(visit_and_keep());
  interpreter_take(gil);
  pause_for(200 * US); /* for the spinner to take up its watch */
  int64_t work = spinner->work;
  start_streak();
  interpreter_drop(gil);
  bool was_in_streak = this_own.state == HOLDING;
  assert_eventually(spinner->work > work);
  visit();
  assert_true(!was_in_streak || this_own.streak_sites == 0);
  return was_in_streak;
}

static void lose_streaks(struct worker *spinner) {
  assert_eventually(lose_a_streak(spinner));
}

static void after_a_wrong_guess_in_a_streak_every_site_is_timed_again(void **state) {
  on_one_cpu_and_on_two(VERY_LONG, lose_streaks);
}

/* A keep, the call that it was for, and a prompt return, while the spinner stands in the line. */
static bool starts_streak(enum yield call, struct worker *spinner) {
  int64_t work = spinner->work;
  assert_eventually(spinner->work > work);
  pause_for(MS); /* so that it counts as computing */
  interpreter_take(gil);
  assert_eventually(lending()->sleepers == 1);
  pthread_mutex_lock(&gil->mutex);
  this_own.state = KEEPING;
  this_own.released_at = clock_now();
  lending()->streak = (struct streak){.keeper = thread_token()};
  lending()->scheduler.is_kept = true;
  lend_note_yield(call);
  lend_taken(lending(), &this_thread, this_own.released_at);
  bool starts = lending()->streak.left > 0;
  pthread_mutex_unlock(&gil->mutex);
  interpreter_drop(gil);
  return starts;
}

static void poll_and_yield(struct worker *spinner) {
  assert_mostly(starts_streak(YIELD_BY_POLL, spinner), 15);
  assert_false(starts_streak(YIELD_ONLY, spinner));
}

static void beside_a_computing_thread_a_poll_starts_a_streak_and_a_yield_does_not(void **state) {
  on_one_cpu_and_on_two(VERY_LONG, poll_and_yield);
}

static void *wait_outside_the_line(void *arg) {
  struct worker *worker = arg;
  worker->work++;
  visit();
  worker->work++;
  return NULL;
}

/* With such an interval it waits as in CPython, and has nothing but the signal to wake it. */
static void a_waiter_outside_the_line_is_still_signalled(void **state) {
  struct worker outsider = {0};
  open_active(VERY_LONG);
  probe_settings.interval_ns = 0;
  gil->interval = 1000 * SECOND;
  assert_true(visit_and_keep());
  interpreter_take(gil);
  start(&outsider, wait_outside_the_line);
  assert_eventually(UNDER_MUTEX(lending()->outsiders) == 1);
  expect_short_absences();
  start_streak();
  interpreter_drop(gil);
  assert_eventually(outsider.work == 2);
  finish(&outsider, 1);
}

static int64_t false_ns;

static int read_false_clock(clockid_t clock, struct timespec *time) {
  *time = to_timespec(false_ns);
  return 0;
}

/* A timed release, the call that it was for, and a wait. */
static bool wakes_lend(int64_t absence, enum yield call) {
  open_gil(MS);
  gil_read_clock = read_false_clock;
  probed()->interval_ns = MS;
  false_ns = SECOND;
  activity_suspect();
  activity_note_take();
  activity_note_release();
  if (call != NO_YIELD)
    lend_note_yield(call);
  false_ns += absence;
  activity_note_wait();
  gil_read_clock = clock_gettime;
  interpreter_take(gil);
  bool is_active = probed()->is_active;
  interpreter_drop(gil);
  finish(NULL, 0);
  return is_active;
}

static void a_wait_after_a_short_release_puts_lend_to_work(void **state) {
  assert_true(wakes_lend(LEND_LOAN_COST_NS - 1, NO_YIELD));
  assert_false(wakes_lend(LEND_LOAN_COST_NS, NO_YIELD));
}

static void a_wait_after_a_yield_leaves_lend_idle(void **state) {
  assert_false(wakes_lend(1, YIELD_ONLY));
  assert_false(wakes_lend(1, YIELD_BY_POLL));
}

static void yields_send_lend_idle(void **state) {
  struct worker spinner = {0};
  open_active(MS);
  start_spinner(&spinner);
  interpreter_take(gil);
  assert_eventually(lending()->sleepers == 1);
  uint64_t before = UNDER_MUTEX(lending()->active_until);
  lend_note_yield(YIELD_ONLY);
  pthread_mutex_lock(&gil->mutex);
  lend_released(lending(), clock_now(), 0, false);
  assert_true(lending()->active_until < before);
  lend_taken(lending(), &this_thread, clock_now());
  pthread_mutex_unlock(&gil->mutex);
  interpreter_drop(gil);
  finish(&spinner, 1);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(short_releases_hand_nothing_over),
      cmocka_unit_test(a_keeper_still_takes_turns),
      cmocka_unit_test(a_watcher_relieves_a_keeper_that_stays_away),
      cmocka_unit_test(one_wrong_guess_is_enough),
      cmocka_unit_test(after_a_wrong_guess_in_a_streak_every_site_is_timed_again),
      cmocka_unit_test(beside_a_computing_thread_a_poll_starts_a_streak_and_a_yield_does_not),
      cmocka_unit_test(a_waiter_outside_the_line_is_still_signalled),
      cmocka_unit_test(a_wait_after_a_short_release_puts_lend_to_work),
      cmocka_unit_test(a_wait_after_a_yield_leaves_lend_idle),
      cmocka_unit_test(yields_send_lend_idle),
  };
  start_lend();
  return run_suite(tests);
}
