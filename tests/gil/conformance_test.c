/* What every locking policy has to do. A new policy is tested here as soon as it is in the table.
 */
#include "tests/gil/crowd.h"
#include "tests/gil/matrix.h"

#include "gil/policy/waiters.h"

#include <signal.h>

static void run_crowd(const char *policy, struct crowd *crowd) {
  stage_open(policy, 200 * US, 0);
  crowd->seed = random_seed();
  crowd_start(crowd);
  crowd_await(crowd, 100);
  crowd_finish(crowd);
  stage_close();
}

static void excludes_and_keeps_errno(void **policy) {
  run_crowd(*policy, &(struct crowd){.uses_rlock = true});
}

static void threads_come_and_go(void **policy) {
  run_crowd(*policy, &(struct crowd){.come_and_go = true});
}

static void waits_for_a_holder_that_passes_no_checkpoint(void **policy) {
  stage_open(*policy, 10 * US, 0);
  hold(&actors[0]);
  actor_queue(&actors[1], visit);
  pause_for(A_WHILE);
  assert_false(actors[1].done);
  let_go(&actors[0]);
  assert_int_equal(actor_end(&actors[1]), 0);
  assert_int_equal(counters_of(&actors[1]).waits, 1);
  assert_int_equal(counters_of(&actors[1]).switches, 1);
  assert_at_least(counters_of(&actors[1]).wait_ns, A_WHILE);
  assert_at_least(counters_of(&actors[0]).hold_ns, A_WHILE);
  stage_close();
}

static void a_release_wakes_a_waiter(void **policy) {
  stage_open(*policy, FOREVER, 0);
  hold(&actors[0]);
  for (int i = 1; i < ACTORS; i++)
    actor_queue(&actors[i], visit);
  int64_t start = clock_now();
  let_go(&actors[0]);
  for (int i = 1; i < ACTORS; i++)
    assert_int_equal(actor_end(&actors[i]), 0);
  assert_true(clock_now() - start < FOREVER / 2); /* so it was no time-out that woke them */
  stage_close();
}

static void everyone_makes_progress_beside_spinners(void **policy) {
  stage_open(*policy, MS, 0);
  for (int i = 1; i <= 3; i++)
    actor_begin(&actors[i], spin);
  for (int round = 0; round < 5; round++) {
    actor_begin(&actors[0], visit);
    assert_int_equal(actor_end(&actors[0]), 0);
    for (int i = 1; i <= 3; i++) {
      int64_t work = actors[i].work;
      assert_eventually(actors[i].work > work);
    }
  }
  for (int i = 1; i <= 3; i++) {
    assert_int_equal(actor_end(&actors[i]), 0);
    convoy_gil_counters_t counters = counters_of(&actors[i]);
    assert_int_equal(counters.acquisitions, counters.forced_drops + 1);
  }
  stage_close();
}

static void ignore(int signo) {
  (void)signo;
}

static int visit_with_errno(struct actor *actor) {
  errno = EDOM;
  return visit(actor) == 0 ? errno : -1;
}

static void a_signal_neither_ends_a_wait_nor_changes_errno(void **policy) {
  sigaction(SIGUSR1, &(struct sigaction){.sa_handler = ignore}, NULL);
  stage_open(*policy, MS, 0);
  hold(&actors[0]);
  actor_queue(&actors[1], visit_with_errno);
  for (int i = 0; i < 5; i++) {
    pause_for(MS);
    pthread_kill(actors[1].pthread, SIGUSR1);
  }
  assert_false(actors[1].done);
  let_go(&actors[0]);
  assert_int_equal(actor_end(&actors[1]), EDOM);
  stage_close();
}

static void the_interval_changes_under_load(void **policy) {
  static const int64_t intervals[] = {US, 2 * MS, 30 * US, FOREVER, 500 * US};
  struct crowd crowd = {.seed = random_seed()};
  stage_open(*policy, 5 * MS, 0);
  crowd_start(&crowd);
  for (size_t i = 0; i < COUNT_OF(intervals); i++) {
    assert_int_equal(convoy_gil_set_interval(gil, intervals[i]), 0);
    assert_int_equal(convoy_gil_interval(gil), intervals[i]);
    if (intervals[i] == FOREVER) /* nobody is owed a turn */
      pause_for(5 * MS);
    else
      crowd_await(&crowd, 10);
  }
  crowd_finish(&crowd);
  stage_close();
}

static void a_wait_in_progress_follows_a_new_interval(void **policy) {
  stage_open(*policy, FOREVER, 0);
  actor_begin(&actors[0], spin);
  assert_eventually(actors[0].work > 0);
  actor_queue(&actors[1], spin);
  int64_t start = clock_now();
  convoy_gil_set_interval(gil, MS);
  for (int i = 0; i < 4; i++) {
    int64_t work = actors[i % 2].work;
    assert_eventually(actors[i % 2].work > work);
  }
  assert_true(clock_now() - start < FOREVER / 2);
  assert_int_equal(actor_end(&actors[0]), 0);
  assert_int_equal(actor_end(&actors[1]), 0);
  stage_close();
}

static void await_a_turn_each(int count) {
  for (int i = 0; i < 3 * count; i++) {
    int64_t work = actors[i % count].work;
    assert_eventually(actors[i % count].work > work);
  }
}

/* Releases between short pieces of work, as a connection's thread does. */
static int serve(struct actor *actor) {
  int err = 0;
  while (err == 0 && !actor->dismissed) {
    err = visit(actor);
    actor->work++;
    pause_for(10 * US);
  }
  return err;
}

static void end_actors(int count) {
  convoy_gil_shutdown(gil);
  for (int i = 0; i < count; i++)
    actor_end(&actors[i]);
  stage_close();
}

/* The first actor gets its deadline at 60 s, and never uses up a slice of the new interval. */
static void a_shorter_interval_leaves_no_old_deadline(void **policy) {
  stage_open(*policy, FOREVER, 0);
  assert_int_equal(visit(&actors[0]), 0);
  actor_begin(&actors[1], spin);
  assert_eventually(actors[1].work > 0);
  actor_queue(&actors[2], spin);
  actor_queue(&actors[3], spin);
  int64_t start = clock_now();
  convoy_gil_set_interval(gil, 5 * MS);
  pause_for(A_WHILE);
  actor_begin(&actors[0], serve);
  await_a_turn_each(4);
  assert_true(clock_now() - start < FOREVER / 2);
  end_actors(4);
}

static uint64_t spinners_turns(void) {
  return counters_of(&actors[1]).acquisitions + counters_of(&actors[2]).acquisitions;
}

/* The first actor keeps two computing threads waiting for a whole long interval. After the change
 * the next thread owes them a short one at most. Time is counted in turns, which a busy machine
 * makes longer but not more: paying the old debt would take three hundred. */
static bool owes_few_turns(void) {
  const int64_t long_interval = 300 * MS;
  hold(&actors[0]);
  convoy_gil_set_interval(gil, long_interval);
  pause_for(long_interval + A_WHILE);
  let_go(&actors[0]);
  convoy_gil_set_interval(gil, MS);
  uint64_t before = spinners_turns();
  assert_int_equal(visit(&actors[3]), 0);
  return spinners_turns() - before <= 100;
}

static void a_shorter_interval_leaves_no_old_debt(void **policy) {
  stage_open(*policy, MS, 0);
  for (int i = 1; i <= 2; i++)
    actor_begin(&actors[i], spin);
  for (int i = 1; i <= 2; i++)
    assert_eventually(counters_of(&actors[i]).forced_drops > 3);
  if (strcmp(*policy, "tick") != 0) /* its turns are a hundred ticks */
    assert_mostly(owes_few_turns(), 3);
  assert_int_equal(actor_end(&actors[1]), 0);
  assert_int_equal(actor_end(&actors[2]), 0);
  stage_close();
}

static int change_interval_often(struct actor *actor) {
  for (int64_t i = 0; !actor->dismissed; i++) {
    convoy_gil_set_interval(gil, A_WHILE + i % 2);
    pause_for(50 * US);
  }
  return 0;
}

/* A busy machine can hold the changer up for an interval now and then, but not time after time. */
static void changes_of_interval_do_not_restart_a_wait(void **policy) {
  stage_open(*policy, A_WHILE, 0);
  actor_begin(&actors[3], change_interval_often);
  for (int i = 0; i < 3; i++)
    actor_begin(&actors[i], spin);
  int64_t start = clock_now();
  await_a_turn_each(3);
  assert_true(clock_now() - start < FOREVER / 2);
  end_actors(4);
}

static int visit_and_refuse_cancel(struct actor *actor) {
  int err = visit(actor);
  pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
  return err;
}

static void cancelling_a_waiter_does_not_end_its_wait(void **policy) {
  stage_open(*policy, MS, 0);
  hold(&actors[0]);
  actor_queue(&actors[1], visit_and_refuse_cancel);
  actor_queue(&actors[2], visit);
  pthread_cancel(actors[1].pthread);
  pause_for(A_WHILE);
  let_go(&actors[0]);
  assert_int_equal(actor_end(&actors[1]), 0);
  assert_int_equal(actor_end(&actors[2]), 0);
  assert_int_equal(counters_of(&actors[1]).acquisitions, 1);
  stage_close();
}

static void a_lone_asker_gets_the_lock(void **policy) {
  stage_open(*policy, MS, 0);
  hold(&actors[0]);
  actor_queue(&actors[1], visit);
  assert_eventually(drop_is_requested());
  let_go(&actors[0]);
  assert_int_equal(actor_end(&actors[1]), 0);
  assert_int_equal(convoy_gil_drop_requests_won(actors[1].thread),
                   counters_of(&actors[1]).drop_requests > 0);
  assert_int_equal(convoy_gil_drop_requests_won(actors[0].thread), 0);
  stage_close();
}

/* More than may keep a timer. A computing thread comes first, and has to be asked to drop. */
static void let_in_a_throng(const char *policy, bool shut_down) {
  enum { THRONG = WAITERS_MAX_TIMERS + 20 };
  static struct actor throng[THRONG];
  stage_open(policy, 20 * MS, 0);
  hold(&actors[0]);
  actor_queue(&actors[1], spin);
  for (int i = 0; i < THRONG; i++) {
    assert_int_equal(convoy_gil_attach(gil, &throng[i].thread), 0);
    throng[i].cpu = -1;
    actor_queue(&throng[i], visit);
  }
  if (shut_down)
    convoy_gil_shutdown(gil);
  else
    let_go(&actors[0]);
  for (int i = 0; i < THRONG; i++) {
    assert_int_equal(actor_end(&throng[i]), shut_down ? -ECANCELED : 0);
    convoy_gil_detach(throng[i].thread);
  }
  actor_end(&actors[1]);
  stage_close();
}

static void all_of_a_throng_get_the_lock_or_the_shutdown(void **policy) {
  let_in_a_throng(*policy, false);
  let_in_a_throng(*policy, true);
}

static void shut_down_waiters(const char *policy, int64_t interval) {
  stage_open(policy, interval, 0);
  hold(&actors[0]);
  for (int i = 1; i < ACTORS; i++)
    actor_queue(&actors[i], visit);
  pause_for(2 * MS);
  convoy_gil_shutdown(gil);
  for (int i = 1; i < ACTORS; i++)
    assert_int_equal(actor_end(&actors[i]), -ECANCELED);
  assert_int_equal(convoy_gil_checkpoint(actors[0].thread), -ECANCELED);
  assert_int_equal(take(&actors[0]), -ECANCELED);
  stage_close();
}

static void shutdown_ends_every_wait(void **policy) {
  int64_t start = clock_now();
  shut_down_waiters(*policy, FOREVER);
  assert_true(clock_now() - start < FOREVER / 2);
}

/* CPython's issue 96387: the waiter who asked for the drop has left, and nobody takes over. */
static void shutdown_frees_a_holder_that_was_asked_to_drop(void **policy) {
  shut_down_waiters(*policy, 10 * US);
}

static void shutdown_under_load(void **policy) {
  for (int round = 0; round < 10; round++) {
    struct crowd crowd = {.seed = random_seed() + round, .uses_rlock = true};
    stage_open(*policy, 50 * US, 0);
    crowd_start(&crowd);
    crowd_await(&crowd, 2);
    convoy_gil_shutdown(gil);
    crowd_finish(&crowd);
    stage_close();
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(excludes_and_keeps_errno),
      cmocka_unit_test(threads_come_and_go),
      cmocka_unit_test(waits_for_a_holder_that_passes_no_checkpoint),
      cmocka_unit_test(a_release_wakes_a_waiter),
      cmocka_unit_test(everyone_makes_progress_beside_spinners),
      cmocka_unit_test(a_signal_neither_ends_a_wait_nor_changes_errno),
      cmocka_unit_test(the_interval_changes_under_load),
      cmocka_unit_test(a_wait_in_progress_follows_a_new_interval),
      cmocka_unit_test(a_shorter_interval_leaves_no_old_deadline),
      cmocka_unit_test(a_shorter_interval_leaves_no_old_debt),
      cmocka_unit_test(changes_of_interval_do_not_restart_a_wait),
      cmocka_unit_test(cancelling_a_waiter_does_not_end_its_wait),
      cmocka_unit_test(a_lone_asker_gets_the_lock),
      cmocka_unit_test(all_of_a_throng_get_the_lock_or_the_shutdown),
      cmocka_unit_test(shutdown_ends_every_wait),
      cmocka_unit_test(shutdown_frees_a_holder_that_was_asked_to_drop),
      cmocka_unit_test(shutdown_under_load),
  };
  alarm(SUITE_TIMEOUT_S);
  return run_matrix(tests, COUNT_OF(tests));
}
