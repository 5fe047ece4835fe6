/* What every cmocka suite uses. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "common/base.h"
#include "common/cpus.h"

#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* Only a broken test ever waits this long. */
#define PATIENCE (60 * SECOND)
#define SUITE_TIMEOUT_S 600

static inline void pause_for(int64_t ns) {
  struct timespec left = to_timespec(ns);
  while (nanosleep(&left, &left) != 0)
    continue;
}

#define assert_eventually(condition)                                                               \
  for (int64_t give_up = clock_now() + PATIENCE; !(condition); pause_for(100 * US))                \
    if (clock_now() > give_up)                                                                     \
  fail_msg("never came true: %s", #condition)

/* For a claim that noise can upset: it has to hold in most of so many runs. A crash or a wrong
 * result is for the run's own assertions. */
#define assert_mostly(claim, runs)                                                                 \
  for (int held = 0, failed = 0; held <= (runs) / 2;) {                                            \
    bool holds = (claim);                                                                          \
    held += holds;                                                                                 \
    failed += !holds;                                                                              \
    print_message("run %d %s: %s\n", held + failed, holds ? "held" : "did not hold", #claim);      \
    if (failed > (runs) / 2)                                                                       \
      fail_msg("it did not hold in most of %d runs", runs);                                        \
  }

#define assert_contains(text, part)                                                                \
  do {                                                                                             \
    if (!strstr(text, part))                                                                       \
      fail_msg("'%s' is not in '%s'", part, text);                                                 \
  } while (0)

/* The summary of `make check` gives the reason. */
#define skip_because(why)                                                                          \
  do {                                                                                             \
    print_message("skipped %s: %s\n", __func__, why);                                              \
    skip();                                                                                        \
  } while (0)

/* For a test that runs on one CPU and then on two. Returns how many of those it can. */
#define cpus_to_try() count_cpus_to_try(__func__)

static inline int count_cpus_to_try(const char *test) {
  if (CPU_COUNT(cpus_allowed()) > 1)
    return 2;
  print_message("skipped %s: half of it needs two CPUs\n", test);
  return 1;
}

#define assert_at_least(value, bound) assert_in_range(value, bound, INT64_MAX)

static inline uint64_t number_from_environment(const char *name, uint64_t fallback) {
  const char *text = getenv(name);
  return text && *text ? strtoull(text, NULL, 10) : fallback;
}

static inline long times_slept(void) {
  struct rusage usage;
  getrusage(RUSAGE_THREAD, &usage);
  return usage.ru_nvcsw;
}

/* Fixed, unless CONVOY_SEED gives another. */
static inline uint64_t random_seed(void) {
  return number_from_environment("CONVOY_SEED", 1);
}

/* Steele, Lea and Flood's SplitMix64. */
static inline uint64_t random_next(uint64_t *state) {
  uint64_t value = *state += UINT64_C(0x9e3779b97f4a7c15);
  value = (value ^ value >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
  value = (value ^ value >> 27) * UINT64_C(0x94d049bb133111eb);
  return value ^ value >> 31;
}

/* Evenly spread over the powers of two below 2^bits. */
static inline int64_t random_magnitude(uint64_t *state, unsigned bits) {
  uint64_t value = random_next(state);
  return (int64_t)(value >> (63 - random_next(state) % bits));
}

/* The alarm ends a suite that hangs. */
#define run_suite(tests) (alarm(SUITE_TIMEOUT_S), cmocka_run_group_tests(tests, NULL, NULL) != 0)

#endif
