/* The rules of "lend". */
#include "tests/gil/stage.h"

#include "common/cpus.h"
#include "gil/policy/lend.h"
#include "tests/gil/absences.h"

#include <linux/seccomp.h>
#include <math.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#if defined(__has_feature)
#if __has_feature(thread_sanitizer)
#define __SANITIZE_THREAD__ 1 /* NOLINT(bugprone-reserved-identifier): gcc's name for it */
#endif
#endif

static struct actor *const guest = &actors[0];
static struct actor *const spinner = &actors[1];
static struct actor *const rival = &actors[2];

static struct lend_thread *standing_of(struct actor *actor) {
  return gil_thread_state(actor->thread);
}

static void start_spinner(struct actor *actor, int cpu) {
  actor->cpu = cpu;
  actor_begin(actor, spin);
  assert_eventually(actor->work > 0);
}

static void open_with_spinner_apart(int64_t interval) {
  if (CPU_COUNT(cpus_allowed()) < 2)
    skip_because("needs two CPUs");
  confine(0, 1);
  stage_open("lend", interval, 0);
  start_spinner(spinner, 1);
}

static void finish(void) {
  assert_int_equal(actor_end(spinner), 0);
  stage_close();
  confine(0, 0);
}

/* A loan needs both threads on their CPUs at once, which a busy machine does not always allow. */
static bool try_to_borrow(void) {
  long before = times_slept();
  hold(guest);
  if (standing_of(guest)->borrowing && times_slept() == before)
    return true;
  let_go(guest);
  return false;
}

static void a_thread_back_from_io_borrows_without_sleeping(void **state) {
  open_with_spinner_apart(FOREVER);
  assert_eventually(try_to_borrow());
  int64_t work = spinner->work;
  pause_for(A_WHILE);
  assert_int_equal(spinner->work, work); /* a recall does not take the lock away */
  let_go(guest);
  assert_eventually(spinner->work > work);
  finish();
}

static void a_borrower_that_computes_is_recalled(void **state) {
  open_with_spinner_apart(10 * MS);
  assert_eventually(try_to_borrow());
  int64_t work = spinner->work;
  assert_eventually(convoy_gil_checkpoint(guest->thread) == 0 && spinner->work > work);
  assert_false(standing_of(guest)->borrowing);
  let_go(guest);
  finish();
}

static void a_thread_whose_runs_are_long_gets_no_loan(void **state) {
  open_with_spinner_apart(100 * MS);
  assert_eventually(try_to_borrow());
  for (int run = 0; run < 5; run++) {
    pause_for(2 * LEND_QUANTUM_NS);
    int64_t work = spinner->work;
    let_go(guest);
    assert_eventually(spinner->work > work);
    hold(guest);
    assert_true(run == 0 || !standing_of(guest)->borrowing);
    assert_true(run == 0 || standing_of(guest)->place.level == LEND_LONG);
  }
  let_go(guest);
  finish();
}

/* However slow the machine. Returns whether it kept the lock, which it does not if asked for it. */
static bool visit_and_keep(void) {
  hold(guest);
  make_absences_short(&standing_of(guest)->absences);
  let_go(guest);
  return standing_of(guest)->ticket != 0;
}

static void on_one_cpu_and_on_two(void (*check)(void)) {
  for (int cpu = 0, most = cpus_to_try(); cpu < most; cpu++) {
    confine(0, 1);
    stage_open("lend", 5 * MS, 0);
    start_spinner(spinner, cpu);
    check();
    finish();
  }
}

static void release_through_ten_turns(void) {
  int64_t releases = 0;
  int hand_overs = 0;
  while (hand_overs < 10 || releases < 5000) {
    int64_t work = spinner->work;
    visit_and_keep();
    releases++;
    hand_overs += spinner->work != work;
  }
  assert_true(counters_of(spinner).switches < releases / 5);
}

static void short_releases_are_one_turn(void **state) {
  on_one_cpu_and_on_two(release_through_ten_turns);
}

static void keep_and_stay_away(void) {
  for (int round = 0; round < 20; round++) {
    assert_eventually(visit_and_keep());
    int64_t work = spinner->work;
    assert_eventually(spinner->work > work);
  }
}

/* It keeps the lock a second time, and loses its CPU just before it leaves the ticket. */
static void a_keeper_is_watched_however_long_it_has_held(void **state) {
  struct actor *waiter = &actors[1];
  stage_open("lend", MS, 0);
  hold(guest);
  actor_queue(waiter, visit);
  assert_eventually(drop_is_requested());
  lend_queue_watch(gil);
  pause_for(A_WHILE);
  standing_of(guest)->is_keeper = true;
  gil->inside = NULL;
  assert_true(lend_keep(guest->thread));
  assert_eventually(waiter->done);
  actor_end(waiter);
  stage_close();
}

static void a_keeper_that_stays_away_is_relieved(void **state) {
  on_one_cpu_and_on_two(keep_and_stay_away);
}

static void only_lend_has_a_share_and_only_within_bounds(void **state) {
  stage_open("lend", MS, 0);
  assert_int_equal(convoy_gil_set_io_share(gil, 0.99), 0);
  assert_int_equal(convoy_gil_set_io_share(gil, 0.01), 0);
  const double bad[] = {0, 0.009, 0.991, 1, -0.5, 20, NAN, INFINITY};
  for (size_t i = 0; i < COUNT_OF(bad); i++)
    assert_int_equal(convoy_gil_set_io_share(gil, bad[i]), -EINVAL);
  assert_int_equal(((struct lend_lock *)gil_state(gil))->io_share, LEND_LEAST_SHARE);
  stage_close();
  stage_open("cpython", MS, 0);
  assert_int_equal(convoy_gil_set_io_share(gil, 0.5), -ENOTSUP);
  stage_close();
}

/* A new spinner has a loan, or a moment at the best level, before it waits for whole turns. */
static bool one_has_its_turn_and_one_waits(void) {
  struct lend_lock *lock = gil_state(gil);
  pthread_mutex_lock(&lock->mutex);
  bool is_so = lock->line.holder.level == LEND_LONG && lock->line.queue[LEND_LONG].length == 1;
  pthread_mutex_unlock(&lock->mutex);
  return is_so;
}

static void visit_between_two_spinners(int spinner_cpu) {
  start_spinner(rival, spinner_cpu);
  assert_eventually(one_has_its_turn_and_one_waits());
  hold(guest);
  int64_t works[] = {spinner->work, rival->work};
  let_go(guest);
  for (int i = 0; i < 100; i++) {
    assert_eventually(spinner->work + rival->work > works[0] + works[1] + i);
    assert_int_equal(visit(guest), 0);
  }
  assert_true(spinner->work == works[0] || rival->work == works[1]);
  assert_true(counters_of(guest).longest_wait_ns < FOREVER / 2);
  convoy_gil_set_interval(gil, MS);
  assert_int_equal(actor_end(rival), 0);
  finish();
}

static void the_holder_keeps_its_turn(void **state) {
  open_with_spinner_apart(FOREVER);
  visit_between_two_spinners(1);
}

static void on_one_cpu_io_preempts_and_the_holder_keeps_its_turn(void **state) {
  confine(0, 1);
  stage_open("lend", FOREVER, 0);
  start_spinner(spinner, 0);
  visit_between_two_spinners(0);
}

static int hog(struct actor *actor) {
  int err = 0;
  while (!actor->dismissed && (err = take(actor)) == 0) {
    for (int64_t until = clock_now() + LEND_LOAN_NS / 2; clock_now() < until;)
      continue;
    let_go(actor);
  }
  return err;
}

static void many_brief_holders_do_not_starve_a_spinner(void **state) {
  stage_open("lend", MS, 0);
  start_spinner(spinner, -1);
  for (int i = 2; i < ACTORS; i++)
    actor_begin(&actors[i], hog);
  for (int i = 2; i < ACTORS; i++)
    assert_eventually(counters_of(&actors[i]).acquisitions > 100);
  int64_t work = spinner->work;
  assert_eventually(spinner->work > work + 100000);
  for (int i = 2; i < ACTORS; i++)
    assert_int_equal(actor_end(&actors[i]), 0);
  finish();
}

/* In strict mode, the kernel kills a process at any call but read, write and exit. */
static void an_uncontended_pair_makes_no_system_call(void **state) {
#ifdef __SANITIZE_THREAD__
  skip_because("a sanitizer makes calls of its own");
#endif
  enum { NO_STRICT_MODE = 77 };
  stage_open_with(&(convoy_gil_options_t){"lend"});
  pid_t pid = fork();
  if (pid == 0) {
    int status = prctl(PR_SET_SECCOMP, SECCOMP_MODE_STRICT) == 0 ? 0 : NO_STRICT_MODE;
    for (int i = 0; i < 1000 && status == 0; i++)
      status = visit(&actors[i % 2]);
    syscall(SYS_exit, status);
  }
  int status;
  assert_int_equal(waitpid(pid, &status, 0), pid);
  stage_close();
  if (WIFEXITED(status) && WEXITSTATUS(status) == NO_STRICT_MODE)
    skip_because("needs strict seccomp, which a container or an emulator rules out");
  assert_int_equal(status, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_thread_back_from_io_borrows_without_sleeping),
      cmocka_unit_test(a_borrower_that_computes_is_recalled),
      cmocka_unit_test(a_thread_whose_runs_are_long_gets_no_loan),
      cmocka_unit_test(short_releases_are_one_turn),
      cmocka_unit_test(a_keeper_that_stays_away_is_relieved),
      cmocka_unit_test(a_keeper_is_watched_however_long_it_has_held),
      cmocka_unit_test(only_lend_has_a_share_and_only_within_bounds),
      cmocka_unit_test(the_holder_keeps_its_turn),
      cmocka_unit_test(on_one_cpu_io_preempts_and_the_holder_keeps_its_turn),
      cmocka_unit_test(many_brief_holders_do_not_starve_a_spinner),
      cmocka_unit_test(an_uncontended_pair_makes_no_system_call),
  };
  return run_suite(tests);
}
