/* The crowd, on a build of the library that is held up at random between the steps of its
 * protocols. CONVOY_STRESS_MS sets the time for each policy, and CONVOY_SEED the delays. */
#include "tests/gil/crowd.h"
#include "tests/gil/matrix.h"

#include <sched.h>

static _Atomic uint64_t threads_seen;
static atomic_bool delayed;

void gil_race_window(void) {
  static _Thread_local uint64_t state;
  if (state == 0)
    state = random_seed() << 32 | atomic_fetch_add_explicit(&threads_seen, 1, memory_order_relaxed);
  int saved_errno = errno;
  uint64_t dice = random_next(&state) % 32;
  if (dice == 0) {
    atomic_store_explicit(&delayed, true, memory_order_relaxed);
    pause_for(random_magnitude(&state, 18));
  } else if (dice == 1) {
    sched_yield();
  } else if (dice < 8) { /* around the length of a loan */
    for (int64_t until = clock_now() + random_magnitude(&state, 16); clock_now() < until;)
      continue;
  }
  errno = saved_errno;
}

static int64_t stress_time(void) {
  return (int64_t)number_from_environment("CONVOY_STRESS_MS", 500) * MS;
}

static void survives_delays(void **policy) {
  uint64_t random = random_seed();
  int64_t end = clock_now() + stress_time();
  delayed = false;
  do {
    uint64_t dice = random_next(&random);
    struct crowd crowd = {random_next(&random), .come_and_go = dice & 1, .uses_rlock = dice & 2};
    stage_open_with(&(convoy_gil_options_t){*policy, US + random_magnitude(&random, 21),
                                            .flags = dice & 4 ? CONVOY_GIL_NO_FORCE_SWITCH : 0});
    crowd_start(&crowd);
    crowd_await(&crowd, 20);
    convoy_gil_set_interval(gil, US + random_magnitude(&random, 21));
    crowd_await(&crowd, 20);
    if (dice & 8)
      convoy_gil_shutdown(gil);
    crowd_finish(&crowd);
    stage_close();
  } while (clock_now() < end);
  assert_true(delayed);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(survives_delays)};
  alarm(SUITE_TIMEOUT_S + 32 * stress_time() / SECOND);
  return run_matrix(tests, COUNT_OF(tests));
}
