/* What takes CPU time from a run, and whose time it is: on fixture folders and made-up readings. */
#include "tests/support.h"

#include "common/cpus.h"
#include "lab/measure/host.h"
#include "lab/measure/kernel.h"
#include "lab/measure/starvation.h"

#include <math.h>

static void assert_quota(const char *fixture, double cpus, double periods, double seconds) {
  static struct quota quota;
  char root[PATH_MAX];
  snprintf(root, sizeof root, "%s/tests/fixtures/cgroup/%s", getenv("srcdir") ?: "..", fixture);
  quota_load(&quota, root);
  assert_true(isnan(cpus) ? isnan(quota.cpus) : quota.cpus == cpus);
  assert_true(quota_throttling(&quota).periods == periods);
  assert_true(quota_throttling(&quota).seconds == seconds);
}

static void the_quota_is_the_tightest_of_a_group_and_its_parents(void **state) {
  assert_quota("v2", 0.5, 8, 2);
  assert_quota("v1", 1.5, 3, 0.25);
  assert_quota("container", 1, 0, 0);
  assert_quota("unlimited", NAN, 0, 0);
  assert_quota("missing", NAN, 0, 0);
}

/* One second on CPUs 0 and 1, with these columns in each. CPU 2 is not ours. */
static struct run describe(const char *columns, double server_cpus) {
  struct host_sample samples[2] = {{0}, {.time = SECOND, .own_cpu_s = 0.2}};
  cpu_set_t cpus;
  struct error error;
  cpus_parse("0-1", &cpus, &error);
  for (int i = 0; i < 2; i++) {
    const char *line = i ? columns : "0 0 0 0 0 0 0 0";
    char stat[256];
    snprintf(stat, sizeof stat, "cpu  9 9 9 9\ncpu0 %s\ncpu1 %s\ncpu2 %s\nintr 5\n", line, line,
             line);
    FILE *stream = fmemopen(stat, strlen(stat), "r");
    host_read_stat(&samples[i], stream, &cpus);
    fclose(stream);
  }
  struct run run = run_blank();
  host_describe(&run, &samples[0], &samples[1], server_cpus);
  return run;
}

static void assert_shares(struct run run, double other, double steal, double interrupts) {
  assert_true(run.other_cpus == other);
  assert_true(run.steal_cpus == steal);
  assert_true(run.interrupt_cpus == interrupts);
  assert_false(run.throttled);
}

static void steal_and_interrupts_are_not_other_processes(void **state) {
  /* user, nice, system, idle, iowait, irq, softirq, steal */
  assert_shares(describe("50 0 0 20 0 0 0 30", 0.8), 0, 0.6, 0);
  assert_shares(describe("50 0 0 20 0 5 25 0", 0.8), 0, 0, 0.6);
  assert_shares(describe("70 0 10 15 5 0 0 0", 0.8), 0.6, 0, 0);
  /* Without a time for hardware interrupts, the soft ones are within the threads' own. */
  assert_shares(describe("50 0 0 20 0 0 30 0", 0.8), 0.6, 0, 0.6);
}

static struct run describe_threads(struct kernel_thread *first, size_t first_count,
                                   struct kernel_thread *last, size_t last_count) {
  struct run run = run_blank();
  kernel_describe(&run.kernel, &(struct kernel_sample){first, first_count},
                  &(struct kernel_sample){last, last_count}, SECOND);
  return run;
}

static void a_thread_s_counters_are_scaled_to_the_window(void **state) {
  struct kernel_thread first[] = {{9, 1, KERNEL_IO, 0, {1, 0, 100}},
                                  {5, 1, KERNEL_IO, 0, {0}},
                                  {7, 1, KERNEL_SPINNER, 0, {0}},
                                  {8, 1, KERNEL_OTHER, 0, {0}},
                                  {6, 1, KERNEL_OTHER, 0, {0}}};
  struct kernel_thread last[] = {{5, 1, KERNEL_IO, SECOND, {0.25, 0, 10}},
                                 {9, 1, KERNEL_IO, 2 * SECOND, {2, 0, 140}},
                                 {7, 1, KERNEL_SPINNER, 10 * SECOND, {10}},
                                 {8, 1, KERNEL_OTHER, SECOND, {1}}};
  struct run run = describe_threads(first, COUNT_OF(first), last, COUNT_OF(last));
  assert_true(run.kernel.io.cpu_s == 0.75);
  assert_true(run.kernel.io.voluntary_switches == 30);
  assert_true(run.kernel.io.span_s == 2);
  assert_true(isnan(run.kernel.spinner.cpu_s)); /* mostly outside the window */
  assert_true(isnan(run.kernel.other.cpu_s));   /* one has ended */
}

static void kernels_with_the_fault_are_known_by_their_release(void **state) {
  const char *const faulty[] = {"6.13", "6.17.0-5-generic", "6.18.44-fc", "6.19.14+deb13",
                                "7.0.13"};
  const char *const sound[] = {"5.15.0", "6.1.0-40-amd64", "6.12.107", "6.18.45", "7.1-rc1", "",
                               "x"};
  for (size_t i = 0; i < COUNT_OF(faulty); i++)
    assert_true(release_can_starve(faulty[i]));
  for (size_t i = 0; i < COUNT_OF(sound); i++)
    assert_false(release_can_starve(sound[i]));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_quota_is_the_tightest_of_a_group_and_its_parents),
      cmocka_unit_test(kernels_with_the_fault_are_known_by_their_release),
      cmocka_unit_test(steal_and_interrupts_are_not_other_processes),
      cmocka_unit_test(a_thread_s_counters_are_scaled_to_the_window),
  };
  return run_suite(tests);
}
