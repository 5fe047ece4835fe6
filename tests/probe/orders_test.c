/* Orders that come while threads hold the lock, wait for it and lend it; and what is then counted.
 */
#include "tests/probe/workers.h"

#include "diagnosis/window.h"
#include "probe/count/home.h"
#include "probe/count/records.h"
#include "probe/count/rush.h"
#include "probe/lend/lend.h"

#include <sys/wait.h>

static struct snapshot read_board(void) {
  const struct records_place place = records_place();
  assert_non_null(place.board);
  return snapshot_take(&(struct board_map){place.board}, place.process - 1, clock_now());
}

static struct thread_snapshot totals(void) {
  struct snapshot snapshot = read_board();
  struct snapshot sum = {0};
  for (size_t i = 0; i < snapshot.count; i++) {
    snapshot.threads[i].computes = false;
    snapshot_fold_thread(&sum, &snapshot.threads[i]);
  }
  struct thread_snapshot all = sum.count > 0 ? sum.threads[0] : (struct thread_snapshot){0};
  snapshot_free(&snapshot);
  snapshot_free(&sum);
  return all;
}

/* As `convoy top` does. */
static void look_until(uint64_t time) {
  home.family->counts_until = time;
  member_set(order_sources.member, MEMBER_IS_WANTED, true);
  family_announce(home.family);
}

static void *nap(void *arg) {
  struct worker *worker = arg;
  for (; !done; worker->work++) {
    visit();
    usleep(50);
  }
  return NULL;
}

static void *release_briefly(void *arg) {
  struct worker *worker = arg;
  for (; !done; worker->work++) {
    expect_short_absences();
    visit();
  }
  return NULL;
}

static void nothing_is_counted_until_somebody_looks(void **state) {
  open_gil(MS);
  visit();
  assert_null(records_place().board);
  look_until(GIL_NEVER);
  for (int i = 0; i < 10; i++)
    visit();
  look_until(0);
  visit();
  assert_int_equal(totals().tally.lock.acquisitions, 10);
  finish(NULL, 0);
}

static void counting_ends_with_its_lease(void **state) {
  struct worker workers[3] = {0};
  open_gil(MS);
  start(&workers[0], compute);
  start(&workers[1], compute);
  start(&workers[2], nap);
  look_until(GIL_NEVER);
  assert_eventually(UNDER_MUTEX(probed()->is_watched));
  look_until(clock_now() + 50 * MS);
  assert_eventually(!UNDER_MUTEX(probed()->is_watched));
  uint64_t before;
  assert_eventually((before = totals().tally.lock.wait_ns, pause_for(20 * MS),
                     totals().tally.lock.wait_ns == before));
  finish(workers, 3);
}

static void a_hold_in_progress_is_overdue_and_its_holders(void **state) {
  struct worker waiter = {0};
  orders_lend(false, 0);
  open_gil(MS);
  const struct thread_snapshot before = totals();
  interpreter_take(gil);
  assert_int_equal(pthread_create(&waiter.thread, NULL, nap, &waiter), 0);
  assert_eventually(gil->drop_requested);
  look_until(GIL_NEVER);
  assert_eventually(totals().overdue_ns >= before.overdue_ns + 20 * MS);
  interpreter_drop(gil);
  assert_at_least(this_thread.record->unanswered_ns, 20 * MS);
  assert_at_least(this_thread.record->longest_hold_ns, 20 * MS);
  look_until(0);
  finish(&waiter, 1);
}

static void all_leave_the_line_when_lend_is_switched_off(void **state) {
  struct worker workers[3] = {0};
  orders_lend(true, 0);
  open_active(MS);
  for (size_t i = 0; i < COUNT_OF(workers); i++)
    start(&workers[i], i == 0 ? nap : compute);
  assert_eventually(lending()->sleepers > 0);
  orders_lend(false, 0);
  assert_eventually(!UNDER_MUTEX(probed()->is_active || lending()->sleepers > 0));
  orders_lend(true, 200000);
  assert_eventually(UNDER_MUTEX(probed()->is_active));
  assert_int_equal(line()->io_share, 200000);
  finish(workers, COUNT_OF(workers));
}

static void *borrow_once(void *arg) {
  struct worker *worker = arg;
  interpreter_take(gil);
  worker->work++;
  interpreter_drop(gil);
  return NULL;
}

/* A loan is staged, since it takes both CPUs at once to get one. */
static void a_lender_hears_of_the_take_that_switches_lend_off(void **state) {
  struct worker borrower = {0};
  orders_lend(true, 0);
  open_active(MS);
  assert_int_equal(probed()->last_holder, this_thread.id);
  this_own.state = STEPPING_ASIDE;
  orders_lend(false, 0);
  start(&borrower, borrow_once);
  pthread_join(borrower.thread, NULL);
  pthread_mutex_lock(&gil->switch_mutex);
  bool need_not_wait = lend_switch(lending());
  pthread_mutex_unlock(&gil->switch_mutex);
  assert_true(need_not_wait);
  finish(NULL, 0);
}

/* A stopwatch that was started or stopped twice would be out by the machine's whole uptime. */
static void assert_watches_are_sound(int64_t began) {
  const struct board *board = records_place().board;
  for (size_t i = 0; i < board_threads_used(board); i++) {
    const struct board_thread *thread = &board->threads[i];
    if ((int64_t)thread->started_at < began)
      continue;
    assert_int_equal(thread->ledger.hold_watch % 2 + thread->ledger.wait_watch % 2, 0);
    assert_in_range(thread->ledger.hold_watch / 2, 0, clock_now() - began);
    assert_in_range(thread->ledger.wait_watch / 2, 0, clock_now() - began);
  }
}

static void orders_may_change_at_any_moment(void **state) {
  void *(*const kinds[])(void *) = {compute, compute, nap, nap, release_briefly, release_briefly};
  struct worker workers[COUNT_OF(kinds)] = {0};
  int64_t began = clock_now();
  unsigned seed = 1;
  open_gil(200 * US);
  for (size_t i = 0; i < COUNT_OF(kinds); i++)
    start(&workers[i], kinds[i]);
  for (int round = 0; round < 600; round++) {
    orders_lend(rand_r(&seed) % 4 != 0, 0);
    look_until(rand_r(&seed) % 2 ? 0 : clock_now() + MS);
    pause_for(rand_r(&seed) % 3000 * US);
  }
  for (size_t i = 0; i < COUNT_OF(kinds); i++) {
    int64_t work = workers[i].work;
    assert_eventually(workers[i].work > work);
  }
  finish(workers, COUNT_OF(kinds));
  assert_watches_are_sound(began);
}

static void a_child_keeps_the_policy_and_has_orders_of_its_own(void **state) {
  int status;
  orders_lend(true, 0);
  open_gil(MS);
  look_until(GIL_NEVER);
  visit();
  pid_t pid = fork();
  if (pid == 0) {
    visit();
    bool is_right = probed()->lends && !probed()->is_watched && !records_place().board;
    orders_lend(false, 0);
    _exit(!is_right);
  }
  assert_int_equal(waitpid(pid, &status, 0), pid);
  assert_int_equal(status, 0);
  assert_true(orders_may_lend());
  finish(NULL, 0);
}

#define TICK (4 * MS)
static int64_t false_ns, fine_readings;

static int read_false_clock(clockid_t clock, struct timespec *time) {
  fine_readings += clock == CLOCK_MONOTONIC;
  *time = to_timespec(clock == CLOCK_MONOTONIC ? false_ns : false_ns / TICK * TICK);
  return 0;
}

static void visit_for(int64_t hold, int64_t absence) {
  interpreter_take(gil);
  false_ns += hold;
  interpreter_drop(gil);
  false_ns += absence;
}

static void open_on_false_clock(void) {
  orders_lend(false, 0);
  open_gil(MS);
  look_until(GIL_NEVER);
  visit();
  false_ns = (clock_now() / TICK + 1) * TICK;
  fine_readings = 0;
  gil_read_clock = read_false_clock;
}

/* The record is left with times that the true clock has yet to reach. */
static void close_on_true_clock(void) {
  look_until(0);
  visit();
  gil_read_clock = clock_gettime;
  finish(NULL, 0);
}

static uint64_t held(void) {
  return this_thread.record->ledger.hold_watch / 2;
}

/* Now and then a row takes long to deal with; or in the second half, to fetch. */
static void a_rush_seldom_reads_the_clock_and_tells_holds_from_absences(void **state) {
  enum { GAPS = 1000, ROWS = 2000, GAP = 800 * US };
  unsigned seed = 1;
  open_on_false_clock();
  for (int is_hold = 1; is_hold >= 0; is_hold--) {
    int64_t truth = 0;
    uint64_t held_before = held();
    uint64_t takes_before = this_thread.record->ledger.acquisitions;
    for (int gap = 0; gap < GAPS; gap++) {
      for (int row = 0; row < ROWS; row++)
        visit_for(50, 100);
      int64_t length = GAP / 2 + rand_r(&seed) % GAP; /* or it would keep step with the tick */
      visit_for(is_hold * length, !is_hold * length);
      truth += ROWS * INT64_C(50) + is_hold * length;
    }
    assert_int_equal(this_thread.record->ledger.acquisitions - takes_before, GAPS * (ROWS + 1));
    assert_in_range(held() - held_before, truth - GAPS * GAP / 20, truth + GAPS * GAP / 20);
  }
  assert_in_range(fine_readings, 1, 2 * GAPS * ROWS / 10);
  close_on_true_clock();
}

static void a_long_hold_or_absence_in_a_rush_is_timed(void **state) {
  open_on_false_clock();
  for (int is_hold = 0; is_hold < 2; is_hold++) {
    for (int row = 0; row < 3 * RUSH_TAKES + 10; row++)
      visit_for(50, 100);
    assert_true(this_thread.rush.is_on);
    uint64_t before = held();
    visit_for(is_hold ? SECOND : 0, is_hold ? 0 : SECOND);
    visit_for(0, 0);
    assert_in_range(held() - before + 20 * US, is_hold * SECOND, is_hold * SECOND + 40 * US);
  }
  assert_in_range(this_thread.record->longest_hold_ns, SECOND - 20 * US, SECOND + 20 * US);
  close_on_true_clock();
}

/* The same calls from deeper in the stack, which is another site. */
static APART void visit_from_elsewhere(int64_t hold, int64_t absence, int depth) {
  volatile char room[40] = {0};
  if (depth > 0)
    visit_from_elsewhere(hold, absence, depth - 1);
  else
    visit_for(hold, absence);
  room[0]++;
}

/* Each request comes just after a tick, and is over before the next. */
static void the_hold_after_a_rush_needs_no_tick(void **state) {
  enum { REQUESTS = 60 };
  open_on_false_clock();
  uint64_t before = held();
  for (int request = 0; request < REQUESTS; request++) {
    false_ns += 10 * TICK - false_ns % TICK;
    for (int row = 0; row < 1000; row++)
      visit_for(50, 100);
    visit_from_elsewhere(2 * MS, 0, request % 3);
  }
  assert_in_range(held() - before, REQUESTS * 2 * MS, REQUESTS * 2 * MS * 1.04);
  close_on_true_clock();
}

static void a_slower_thread_has_exact_holds(void **state) {
  open_on_false_clock();
  uint64_t before = held();
  for (int i = 0; i < 1000; i++)
    visit_for(7 * US, 8 * US);
  assert_int_equal(held() - before, 7 * MS);
  close_on_true_clock();
}

/* A rush signals nobody, so a waiter that it overlooked would sleep out the interval. */
static void a_waiter_ends_a_rush_and_is_woken(void **state) {
  orders_lend(false, 0);
  open_gil(1000 * SECOND);
  look_until(GIL_NEVER);
  for (int round = 0; round < 50; round++) {
    struct worker waiter = {0};
    for (int i = 0; i < 2 * RUSH_TAKES + round; i++)
      visit();
    interpreter_take(gil);
    assert_int_equal(pthread_create(&waiter.thread, NULL, borrow_once, &waiter), 0);
    assert_eventually(UNDER_MUTEX(probed()->ends_rush));
    interpreter_drop(gil);
    assert_eventually(waiter.work > 0);
    pthread_join(waiter.thread, NULL);
  }
  look_until(0);
  finish(NULL, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(nothing_is_counted_until_somebody_looks),
      cmocka_unit_test(counting_ends_with_its_lease),
      cmocka_unit_test(a_hold_in_progress_is_overdue_and_its_holders),
      cmocka_unit_test(all_leave_the_line_when_lend_is_switched_off),
      cmocka_unit_test(a_lender_hears_of_the_take_that_switches_lend_off),
      cmocka_unit_test(orders_may_change_at_any_moment),
      cmocka_unit_test(a_child_keeps_the_policy_and_has_orders_of_its_own),
      cmocka_unit_test(a_waiter_ends_a_rush_and_is_woken),
      cmocka_unit_test(the_hold_after_a_rush_needs_no_tick),
      cmocka_unit_test(a_slower_thread_has_exact_holds),
      cmocka_unit_test(a_long_hold_or_absence_in_a_rush_is_timed),
      cmocka_unit_test(a_rush_seldom_reads_the_clock_and_tells_holds_from_absences),
  };
  start_lend();
  return run_suite(tests);
}
