/* Orders that come while threads hold the lock, wait for it and lend it. */
#include "tests/probe/workers.h"

#include "diagnosis/window.h"
#include "probe/count/home.h"
#include "probe/count/records.h"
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

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(nothing_is_counted_until_somebody_looks),
      cmocka_unit_test(counting_ends_with_its_lease),
      cmocka_unit_test(a_hold_in_progress_is_overdue_and_its_holders),
      cmocka_unit_test(all_leave_the_line_when_lend_is_switched_off),
      cmocka_unit_test(a_lender_hears_of_the_take_that_switches_lend_off),
      cmocka_unit_test(orders_may_change_at_any_moment),
      cmocka_unit_test(a_child_keeps_the_policy_and_has_orders_of_its_own),
  };
  start_lend();
  return run_suite(tests);
}
