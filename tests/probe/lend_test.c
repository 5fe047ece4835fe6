/* "lend" in the stand-in interpreter, with no board. Where the interval is very long, whatever
 * happens in time is the probe's doing. */
#include "tests/probe/workers.h"

#include "common/cpus.h"
#include "probe/hook/hooks.h"
#include "probe/host/host.h"

#include <errno.h>
#include <sys/wait.h>

static void visit_a_spinner(int spinner_cpu) {
  struct worker spinner = {spinner_cpu};
  confine(1);
  open_active(VERY_LONG);
  start_spinner(&spinner);
  int spins = 0, prompt = 0; /* in CPython, none is */
  for (int i = 0; i < 200; i++) {
    int64_t began = clock_now();
    errno = EDOM;
    interpreter_take(gil);
    spins += UNDER_MUTEX(lending()->scheduler.spinner != NULL) != 0;
    interpreter_drop(gil);
    assert_int_equal(errno, EDOM);
    prompt += clock_now() - began < VERY_LONG / 2;
    int64_t work = spinner.work;
    assert_eventually(spinner.work > work);
  }
  assert_at_least(prompt, 180);
  assert_at_least(gil->requests, 200);
  assert_true(spins == 0 || (spinner_cpu != 1 && !host.has_quota));
  finish(&spinner, 1);
}

/* Under an emulator the probe cannot tell a thread's CPU, and goes by those that it starts on. */
static void io_preempts_a_spinner_on_its_own_cpu(void **state) {
  confine(1);
  host_learn(false);
  visit_a_spinner(1);
  host_learn(false);
}

static void io_preempts_a_spinner_on_another(void **state) {
  if (CPU_COUNT(cpus_allowed()) < 2)
    skip_because("needs two CPUs");
  visit_a_spinner(2);
}

static void nobody_spins_under_a_quota(void **state) {
  host.has_quota = true;
  visit_a_spinner(cpus_to_try());
  host_learn(false);
}

/* A loan needs both threads on their CPUs at once, which a busy machine does not always allow. */
static bool try_to_borrow(void) {
  long before = times_slept();
  interpreter_take(gil);
  bool is_loan = times_slept() == before && UNDER_MUTEX(lending()->scheduler.spinner != NULL);
  interpreter_drop(gil);
  return is_loan;
}

static void in_a_loan_nobody_sleeps(void **state) {
  if (CPU_COUNT(cpus_allowed()) < 2)
    skip_because("needs two CPUs");
  struct worker spinner = {2};
  confine(1);
  host.has_quota = false;
  open_active(VERY_LONG);
  start_spinner(&spinner);
  assert_eventually(try_to_borrow());
  finish(&spinner, 1);
  host_learn(false);
}

/* The scheduler is made to think that the lock is free, so that it never has the holder asked. */
static void a_holder_that_was_forgotten_is_still_asked(void **state) {
  struct worker spinner = {0};
  open_active(MS);
  start_spinner(&spinner);
  UNDER_MUTEX(scheduler_release(&lending()->scheduler).run);
  visit();
  assert_at_least(gil->requests, 1);
  finish(&spinner, 1);
}

static void a_spinner_makes_it_active_and_quiet_idle(void **state) {
  struct worker spinner = {0};
  open_gil(MS);
  for (int i = 0; i < 100; i++)
    visit();
  assert_false(probed()->is_active);
  start(&spinner, compute);
  assert_eventually((visit(), UNDER_MUTEX(probed()->is_active)));
  done = true;
  pthread_join(spinner.thread, NULL);
  assert_eventually((visit(), !probed()->is_active));
  finish(NULL, 0);
}

static void *hog(void *arg) {
  struct worker *worker = arg;
  while (!done) {
    interpreter_take(gil);
    for (int64_t until = clock_now() + random_magnitude(&worker->seed, 20); clock_now() < until;)
      interpreter_checkpoint(gil);
    unguarded++;
    worker->work++;
    if (random_next(&worker->seed) % 2 == 0)
      expect_short_absences();
    interpreter_drop(gil);
    if (random_next(&worker->seed) % 4 == 0)
      pause_for(random_magnitude(&worker->seed, 19));
  }
  return NULL;
}

static void nobody_starves_in_a_crowd(void **state) {
  for (int64_t interval = US; interval <= 10 * MS; interval *= 100) {
    struct worker workers[8] = {0};
    open_gil(interval);
    for (size_t i = 0; i < COUNT_OF(workers); i++) {
      workers[i].seed = random_seed() + i;
      start(&workers[i], i < 2 ? compute : hog);
    }
    for (int round = 0; round < 3; round++) {
      for (size_t i = 0; i < COUNT_OF(workers); i++) {
        int64_t work = workers[i].work;
        assert_eventually(workers[i].work > work + 50);
      }
    }
    finish(workers, COUNT_OF(workers));
    int64_t holds = 0;
    for (size_t i = 2; i < COUNT_OF(workers); i++)
      holds += workers[i].work;
    assert_int_equal(unguarded, holds);
  }
}

/* As the interpreter ends a daemon thread: it has timed out, and never comes back. */
static void *ask_and_vanish(void *arg) {
  struct timespec deadline = to_timespec(clock_now() + gil->interval);
  pthread_mutex_lock(&gil->mutex);
  while (gil->locked &&
         hook_cond_timedwait(&gil->cond, &gil->mutex, &deadline, gil->code) != ETIMEDOUT)
    continue;
  pthread_mutex_unlock(&gil->mutex);
  return arg;
}

static void a_thread_may_vanish_as_it_asks(void **state) {
  struct worker spinners[2] = {0};
  open_active(MS);
  start(&spinners[0], compute);
  start(&spinners[1], compute);
  for (int i = 0; i < 50; i++) {
    pthread_t daemon;
    int64_t work = spinners[i % 2].work;
    assert_int_equal(pthread_create(&daemon, NULL, ask_and_vanish, NULL), 0);
    pthread_join(daemon, NULL);
    visit();
    assert_eventually(spinners[i % 2].work > work);
  }
  finish(spinners, 2);
}

/* Whether it is to touch the GIL again, in its forced switch. */
static bool is_to_return(void) {
  return this_own.state == STEPPING_ASIDE;
}

/* Computes until it is asked, and drops. Returns whether anybody would now need its forced switch.
 */
static bool is_counted_on(void (*release)(struct interpreter *), bool hears) {
  interpreter_take(gil);
  for (int64_t until = clock_now() + 2 * LEND_QUANTUM_NS; clock_now() < until;)
    continue;
  while (!gil->drop_requested)
    sched_yield();
  release(gil);
  bool is_needed = is_to_return();
  if (hears)
    interpreter_force_switch(gil);
  return is_needed;
}

static void *keep_visiting(void *arg) {
  struct worker *worker = arg;
  confine(worker->cpu);
  for (; !done; worker->work++) {
    visit();
    pause_for(3 * LEND_QUANTUM_NS);
  }
  return NULL;
}

static void nobody_counts_on_a_thread_that_ends_a_callback(void **state) {
  for (int cpu = 1, most = cpus_to_try(); cpu <= most; cpu++) {
    struct worker visitor = {cpu};
    confine(1);
    open_active(MS);
    start(&visitor, keep_visiting);
    for (int round = 0; round < 20; round++) {
      assert_eventually(is_counted_on(interpreter_release, true));
      assert_false(is_counted_on(interpreter_leave, false));
    }
    finish(&visitor, 1);
  }
}

/* Up to 3.12, a holder in another interpreter never gets the request, and has no forced switch. */
static void nobody_counts_twice_on_a_thread_that_does_not_hear(void **state) {
  struct worker visitor = {0};
  open_active(MS);
  start(&visitor, keep_visiting);
  assert_eventually(is_counted_on(interpreter_release, false));
  for (int round = 0; round < 20; round++)
    assert_false(is_counted_on(interpreter_release, false));
  finish(&visitor, 1);
}

static void *wait_in_vain(void *arg) {
  struct worker *worker = arg;
  worker->work++;
  worker->returns = interpreter_take(gil);
  return NULL;
}

static void all_leave_the_line_when_the_gil_is_turned_off(void **state) {
  struct worker waiters[4] = {0};
  const char *usual = interpreter_version;
  interpreter_version = "3.14.0 free-threading build";
  open_active(VERY_LONG);
  interpreter_version = usual;
  interpreter_take(gil);
  for (size_t i = 0; i < COUNT_OF(waiters); i++)
    start(&waiters[i], wait_in_vain);
  assert_eventually(lending()->sleepers == COUNT_OF(waiters));
  gil->words.enabled = 0;
  interpreter_release(gil);
  assert_false(UNDER_MUTEX(probed()->is_active));
  finish(waiters, COUNT_OF(waiters));
  for (size_t i = 0; i < COUNT_OF(waiters); i++)
    assert_false(waiters[i].returns);
}

static void *compute_and_count_returns(void *arg) {
  struct worker *worker = arg;
  confine(worker->cpu);
  interpreter_take(gil);
  while (!done) {
    worker->work++;
    if (gil->drop_requested) {
      interpreter_release(gil);
      worker->returns += is_to_return();
      interpreter_force_switch(gil);
      interpreter_take(gil);
    }
  }
  interpreter_drop(gil);
  return NULL;
}

/* A subinterpreter's GIL may be freed by whoever takes it next. */
static void nobody_lends_or_steps_aside_at_a_gil_on_the_heap(void **state) {
  struct interpreter *usual = gil;
  gil = malloc(sizeof *gil);
  assert_non_null(gil);
  for (int cpu = 1, most = cpus_to_try(); cpu <= most; cpu++) {
    struct worker spinner = {cpu};
    confine(1);
    open_active(VERY_LONG);
    start(&spinner, compute_and_count_returns);
    UNDER_MUTEX(line()->holder.level = LEND_COMPUTING);
    for (int i = 0; i < 100; i++) {
      pause_for(2 * LEND_QUANTUM_NS);
      visit();
    }
    assert_at_least(gil->requests, 1);
    finish(&spinner, 1);
    assert_int_equal(spinner.returns, 0);
  }
  free(gil);
  gil = usual;
}

static void *leave_late(void *lend) {
  pause_for(MS);
  ((struct lend *)lend)->sleepers--;
  return NULL;
}

static void a_gil_is_not_destroyed_under_its_sleepers(void **state) {
  pthread_t sleeper;
  open_active(MS);
  struct lend *lend = lending();
  lend->sleepers++;
  int64_t began = clock_now();
  assert_int_equal(pthread_create(&sleeper, NULL, leave_late, lend), 0);
  finish(NULL, 0);
  assert_at_least(clock_now() - began, MS);
  pthread_join(sleeper, NULL);
}

static void a_forked_child_has_an_empty_line(void **state) {
  struct worker spinner = {0};
  open_active(VERY_LONG);
  start_spinner(&spinner);
  interpreter_take(gil);
  assert_eventually(UNDER_MUTEX(lend_next_in_line(line()) != NULL));
  pid_t pid = fork();
  if (pid == 0)
    _exit(lend_next_in_line(line()) != NULL || lending()->sleepers != 0);
  int status;
  assert_int_equal(waitpid(pid, &status, 0), pid);
  assert_int_equal(status, 0);
  interpreter_drop(gil);
  finish(&spinner, 1);
}

static void the_share_comes_from_the_environment(void **state) {
  static const struct {
    const char *text;
    unsigned share;
  } cases[] = {{"20%", 200000}, {".2", 200000},       {" 12.5 %", 125000},    {"0.99", 990000},
               {"1%", 10000},   {"1", LEND_NO_SHARE}, {"2%%", LEND_NO_SHARE}, {"", LEND_NO_SHARE}};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    setenv(IO_SHARE_VARIABLE, cases[i].text, true);
    probe_settings_read(false);
    orders_lend(true, 0);
    open_gil(MS);
    assert_int_equal(line()->io_share, cases[i].share);
    finish(NULL, 0);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(io_preempts_a_spinner_on_its_own_cpu),
      cmocka_unit_test(io_preempts_a_spinner_on_another),
      cmocka_unit_test(nobody_spins_under_a_quota),
      cmocka_unit_test(in_a_loan_nobody_sleeps),
      cmocka_unit_test(a_holder_that_was_forgotten_is_still_asked),
      cmocka_unit_test(a_gil_is_not_destroyed_under_its_sleepers),
      cmocka_unit_test(a_spinner_makes_it_active_and_quiet_idle),
      cmocka_unit_test(nobody_starves_in_a_crowd),
      cmocka_unit_test(a_thread_may_vanish_as_it_asks),
      cmocka_unit_test(nobody_counts_on_a_thread_that_ends_a_callback),
      cmocka_unit_test(nobody_counts_twice_on_a_thread_that_does_not_hear),
      cmocka_unit_test(all_leave_the_line_when_the_gil_is_turned_off),
      cmocka_unit_test(nobody_lends_or_steps_aside_at_a_gil_on_the_heap),
      cmocka_unit_test(a_forked_child_has_an_empty_line),
      cmocka_unit_test(the_share_comes_from_the_environment),
  };
  start_lend();
  return run_suite(tests);
}
