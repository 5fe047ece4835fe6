/* Pending calls and signals. */
#include "tests/gil/stage.h"

#include <signal.h>

static struct {
  atomic_int count;
  int values[2 * CONVOY_GIL_MAX_PENDING_CALLS];
  pthread_t runner;
} seen;

static void note(int value) {
  seen.values[seen.count] = value;
  seen.runner = pthread_self();
  seen.count++;
  errno = EIO;
}

static void note_call(void *arg) {
  note(*(int *)arg);
}

static void note_signal(int signo, void *arg) {
  note(signo);
}

static int open_stage(void **state) {
  seen.count = 0;
  stage_open("cpython", FOREVER, 0);
  convoy_gil_on_signal(gil, note_signal, NULL);
  return 0;
}

static int close_stage(void **state) {
  stage_close();
  return 0;
}

static void pass_one_checkpoint(void) {
  hold(&actors[0]);
  errno = EDOM;
  assert_int_equal(convoy_gil_checkpoint(actors[0].thread), 0);
  assert_int_equal(errno, EDOM);
  let_go(&actors[0]);
}

static void calls_run_in_order_and_a_full_ring_is_an_error(void **state) {
  static int numbers[CONVOY_GIL_MAX_PENDING_CALLS];
  for (int i = 0; i < CONVOY_GIL_MAX_PENDING_CALLS; i++) {
    numbers[i] = i;
    assert_int_equal(convoy_gil_post(gil, note_call, &numbers[i]), 0);
  }
  assert_int_equal(convoy_gil_post(gil, note_call, numbers), -EAGAIN);
  assert_int_equal(seen.count, 0);
  pass_one_checkpoint();
  assert_int_equal(seen.count, CONVOY_GIL_MAX_PENDING_CALLS);
  assert_memory_equal(seen.values, numbers, sizeof numbers);
  assert_int_equal(convoy_gil_post(gil, note_call, numbers), 0);
}

static void the_holder_runs_them_and_keeps_the_lock(void **state) {
  actor_begin(&actors[1], spin);
  convoy_gil_post(gil, note_call, &(int){7});
  assert_eventually(seen.count == 1);
  assert_true(pthread_equal(seen.runner, actors[1].pthread));
  assert_int_equal(actor_end(&actors[1]), 0);
  assert_int_equal(counters_of(&actors[1]).forced_drops, 0);
}

static void post_again(void *arg) {
  note(0);
  convoy_gil_post(gil, post_again, arg);
}

static void a_call_that_posts_itself_runs_once_a_checkpoint(void **state) {
  convoy_gil_post(gil, post_again, NULL);
  pass_one_checkpoint();
  pass_one_checkpoint();
  assert_int_equal(seen.count, 2);
}

static void forward(int signo) {
  convoy_gil_signal(gil, signo); /* NOLINT(bugprone-signal-handler): it is made for this */
}

static void signals_wait_for_a_checkpoint_and_coalesce(void **state) {
  sigaction(SIGUSR1, &(struct sigaction){.sa_handler = forward}, NULL);
  raise(SIGUSR1);
  raise(SIGUSR1);
  assert_int_equal(convoy_gil_signal(gil, 64), 0);
  assert_int_equal(convoy_gil_signal(gil, 65), -EINVAL);
  assert_int_equal(convoy_gil_signal(gil, 0), -EINVAL);
  assert_int_equal(seen.count, 0);
  pass_one_checkpoint();
  pass_one_checkpoint();
  assert_int_equal(seen.count, 2);
  assert_memory_equal(seen.values, ((int[]){SIGUSR1, 64}), 2 * sizeof(int));
}

static void count_call(void *counter) {
  ++*(int *)counter;
}

static void under_every_policy_each_call_runs_once(void **state) {
  for (size_t policy = 0; convoy_gil_policy_name(policy); policy++) {
    int calls = 0;
    stage_open(convoy_gil_policy_name(policy), MS, 0);
    actor_begin(&actors[0], spin);
    actor_begin(&actors[1], spin);
    for (int i = 0; i < 500; i++)
      assert_eventually(convoy_gil_post(gil, count_call, &calls) == 0);
    actor_end(&actors[0]);
    actor_end(&actors[1]);
    pass_one_checkpoint();
    assert_int_equal(calls, 500);
    stage_close();
  }
}

#define on_stage(test) cmocka_unit_test_setup_teardown(test, open_stage, close_stage)

int main(void) {
  const struct CMUnitTest tests[] = {
      on_stage(calls_run_in_order_and_a_full_ring_is_an_error),
      on_stage(the_holder_runs_them_and_keeps_the_lock),
      on_stage(a_call_that_posts_itself_runs_once_a_checkpoint),
      on_stage(signals_wait_for_a_checkpoint_and_coalesce),
      cmocka_unit_test(under_every_policy_each_call_runs_once),
  };
  return run_suite(tests);
}
