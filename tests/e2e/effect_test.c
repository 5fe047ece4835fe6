/* The effect and its cure, in the real server under the real load generator. */
#include "tests/support.h"

#include "lab/measure/subject.h"

#include <convoy/gil.h>
#include <signal.h>

#define INTERVAL_US 5000

struct outcome {
  json_t *load, *stats;
};

/* Runs in the build folder. The rest of the arguments are the server's, and end with NULL. */
static struct outcome measure(const char *connections, ...) {
  struct error error;
  struct subject server = {.timeout = PATIENCE};
  json_t *argv = json_pack("[sss]", "./convoy-server", "--port=0", "--stats=-");
  va_list flags;
  va_start(flags, connections);
  for (const char *flag; (flag = va_arg(flags, const char *));)
    argv_add(argv, "%s", flag);
  va_end(flags);
  if (subject_launch(&server, argv, NULL, &error) < 0)
    fail_msg("%s", error.text);

  struct child load;
  argv = json_pack("[ssssss]", "./convoy-loadgen", "--json", "--warmup=0", "--duration=1s",
                   connections, address_format(&server.address).s);
  if (child_start(&load, &(struct child_options){argv}, &error) < 0 ||
      child_await(&load, NULL, PATIENCE, &error) < 0 || kill(server.child.pid, SIGTERM) < 0 ||
      child_await(&server.child, NULL, PATIENCE, &error) < 0)
    fail_msg("%s", error.text);
  struct outcome outcome = {json_loads(load.output, 0, NULL),
                            json_loads(strchr(server.child.output, '\n'), 0, NULL)};
  json_decref(argv);
  child_stop(&load);
  subject_stop(&server);
  assert_true(field_number(outcome.load, "errors") == 0);
  assert_true(field_number(outcome.load, "requests") > 0);
  return outcome;
}

static double io(struct outcome outcome, const char *counter) {
  return field_number(field_at(outcome.stats, "totals.io"), counter);
}

static void forget(struct outcome outcome) {
  json_decref(outcome.load);
  json_decref(outcome.stats);
}

static void an_echo_takes_the_lock_twice(void **state) {
  struct outcome outcome = measure("-c1", NULL);
  assert_true(field_number(outcome.stats, "bytes_echoed") >=
              field_number(outcome.load, "requests"));
  /* The few over are the acceptor's, and the connection's first and last. */
  assert_in_range(io(outcome, "acquisitions") - 2 * io(outcome, "requests"), 0, 6);
  forget(outcome);
}

static void a_time_out_and_further_releases_add_to_that(void **state) {
  struct outcome outcome = measure("-c1", "--socket-timeout=1m", "--request-releases=3", NULL);
  assert_in_range(io(outcome, "acquisitions") - 7 * io(outcome, "requests") + 7, 0, 14);
  forget(outcome);
}

static void under_cpython_each_request_to_drop_costs_an_interval(void **state) {
  struct outcome outcome = measure("-c1", "--spinners=1", NULL);
  assert_true(io(outcome, "drop_requests") > 1);
  assert_true(io(outcome, "wait_s") * 1e6 >= io(outcome, "drop_requests") * INTERVAL_US);
  assert_true(field_number(outcome.load, "latency_us.max") >= INTERVAL_US);
  assert_true(field_number(outcome.stats, "totals.spinner.work") > 0);
  forget(outcome);
}

static void lend_answers_without_an_interval_going_by(void **state) {
  struct outcome outcome = measure("-c1", "--spinners=1", "--interval=60s", "--policy=lend", NULL);
  assert_true(field_number(outcome.stats, "totals.spinner.forced_drops") > 1);
  assert_true(field_number(outcome.stats, "totals.spinner.work") > 0);
  forget(outcome);
}

static void every_policy_echoes_beside_spinners(void **state) {
  for (size_t i = 0; convoy_gil_policy_name(i); i++)
    forget(measure("-c4", "--spinners=2", "--interval=1ms", "--policy", convoy_gil_policy_name(i),
                   NULL));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(an_echo_takes_the_lock_twice),
      cmocka_unit_test(a_time_out_and_further_releases_add_to_that),
      cmocka_unit_test(under_cpython_each_request_to_drop_costs_an_interval),
      cmocka_unit_test(lend_answers_without_an_interval_going_by),
      cmocka_unit_test(every_policy_echoes_beside_spinners),
  };
  return run_suite(tests);
}
