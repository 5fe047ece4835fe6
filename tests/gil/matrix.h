/* Runs tests for every policy that locks, on one CPU and on two. */
#ifndef TESTS_GIL_MATRIX_H
#define TESTS_GIL_MATRIX_H

#include "tests/gil/stage.h"

#include "common/cpus.h"
#include "common/program.h"

static inline void on_two_cpus(void **policy) {
  skip_because("needs two CPUs");
}

/* Each test's state is the policy's name. Returns an exit status. */
static inline int run_matrix(const struct CMUnitTest *tests, size_t count) {
  size_t policies = 0;
  while (convoy_gil_policy_name(policies))
    policies++;
  struct CMUnitTest *cases = must_allocate(policies * count, sizeof *cases);
  struct text *names = must_allocate(policies * count, sizeof *names);
  int failures = 0;
  for (int cpus = 1; cpus <= 2; cpus++) {
    bool has_cpus = CPU_COUNT(cpus_allowed()) >= cpus;
    if (has_cpus && !confine(0, cpus)) {
      print_error("cannot run on %d of the allowed CPUs\n", cpus);
      failures++;
    }
    size_t used = 0;
    for (size_t i = 0; i < policies * count; i++) {
      const char *policy = convoy_gil_policy_name(i / count);
      const struct CMUnitTest *test = &tests[i % count];
      if (strcmp(policy, "none") == 0)
        continue;
      names[used] = text_of("%s on %d CPU: %s", policy, cpus, test->name);
      cases[used] = (struct CMUnitTest){names[used].s, has_cpus ? test->test_func : on_two_cpus,
                                        .initial_state = (void *)policy};
      used++;
    }
    failures += _cmocka_run_group_tests("policies", cases, used, NULL, NULL);
  }
  free(cases);
  free(names);
  return failures != 0;
}

#endif
