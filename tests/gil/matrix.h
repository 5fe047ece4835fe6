/* Runs tests for every policy that locks, on one CPU and on two. */
#ifndef TESTS_GIL_MATRIX_H
#define TESTS_GIL_MATRIX_H

#include "tests/gil/stage.h"

/* Each test's state is the policy's name. Returns an exit status. */
static inline int run_matrix(const struct CMUnitTest *tests, size_t count) {
  enum { MAX_CASES = 512 };
  static struct CMUnitTest cases[MAX_CASES];
  static struct text names[MAX_CASES];
  int failures = 0;
  for (int cpus = 1; cpus <= 2 && confine(0, cpus); cpus++) {
    size_t used = 0;
    const char *policy;
    for (size_t i = 0; (policy = convoy_gil_policy_name(i)); i++) {
      for (size_t j = 0; j < count && used < MAX_CASES && strcmp(policy, "none") != 0; j++) {
        names[used] = text_of("%s on %d CPU: %s", policy, cpus, tests[j].name);
        cases[used] =
            (struct CMUnitTest){names[used].s, tests[j].test_func, .initial_state = (void *)policy};
        used++;
      }
    }
    failures += _cmocka_run_group_tests("policies", cases, used, NULL, NULL);
  }
  return failures != 0;
}

#endif
