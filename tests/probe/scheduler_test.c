/* The scheduler of "lend" in simulations, on machines far larger than the one that runs this. */
#include "tests/support.h"

#include "tests/probe/simulation.h"

#define INTERVAL SIMULATED_INTERVAL

static const int cpu_counts[] = {1, 2, 8, 64};
static uint64_t seed;

static int up_to(int most) {
  return (int)(random_next(&seed) % (most + 1));
}

static struct world any_world(int cpus, int threads) {
  struct world world = {random_next(&seed), SECOND, cpus, .is_busy = up_to(3) == 0};
  for (enum kind kind = LONG_REQUESTS; kind < KINDS; kind++)
    threads -= world.threads[kind] = up_to((int)gil_least(threads, 6));
  world.threads[REQUESTS] = threads;
  return world;
}

/* In a round, each thread that serves requests has one, and each level below has a turn. */
static uint64_t longest_round(const struct world *world) {
  uint64_t waking = SLOWEST_WAKING + (world->is_busy || world->cpus < 3 ? TIME_SLICE / 8 : 0);
  return world->threads[REQUESTS] * (100 * US + waking) + 4 * INTERVAL;
}

static void every_wait_is_bounded_and_one_thread_spins_at_most(void **state) {
  static const int thread_counts[] = {2, 3, 5, 10, 30, 100, MOST_SIMULATED};
  for (size_t i = 0; i < COUNT_OF(cpu_counts); i++) {
    for (size_t j = 0; j < COUNT_OF(thread_counts); j++) {
      struct world world = any_world(cpu_counts[i], thread_counts[j]);
      uint64_t bound = 12 * longest_round(&world);
      world.io_share = up_to(1) ? LEND_NO_SHARE : LEND_WHOLE / 2;
      world.keepers_linger = up_to(1);
      world.duration = 2 * bound;
      struct outcome outcome = simulate(&world);
      for (enum kind kind = 0; kind < KINDS; kind++) {
        assert_in_range(outcome.longest_wait[kind], 0, bound);
        assert_int_equal(outcome.held[kind] > 0, world.threads[kind] > 0);
      }
      assert_in_range(outcome.needless_drops, 0, 5 + outcome.drops / 10);
      assert_in_range(outcome.most_spinning, 0, world.cpus > 1);
    }
  }
}

/* Each side pays for its own waking, which for a request on one CPU is most of its time. */
static void a_share_that_was_set_is_obeyed(void **state) {
  for (size_t i = 0; i < COUNT_OF(cpu_counts); i++) {
    for (unsigned percent = 10; percent < 100; percent += 22) {
      struct world world = {random_next(&seed), 2 * SECOND, cpu_counts[i],
                            .threads = {10 + up_to(100), up_to(3), up_to(2), 1 + up_to(3)},
                            .io_share = percent * LEND_WHOLE / 100};
      const uint64_t *held = (struct outcome[]) {
        simulate(&world)
        } -> held;
      uint64_t others = held[REQUESTS] + held[LONG_REQUESTS] + held[KEEPERS];
      assert_in_range(1000 * others / world.duration, 2 * percent, 10 * percent + 20);
      assert_in_range(100 * held[SPINNERS] / world.duration, (100 - percent) / 3, 102 - percent);
    }
  }
}

/* Under CPython it would be a whole turn, for each spinner. */
static void with_no_share_a_request_waits_out_one_turn_at_most(void **state) {
  for (size_t i = 0; i < COUNT_OF(cpu_counts); i++) {
    for (int requests = 1; requests < MOST_SIMULATED; requests *= 9) {
      struct world world = {random_next(&seed), SECOND, cpu_counts[i],
                            .threads = {[REQUESTS] = requests, [SPINNERS] = 1 + up_to(7)}};
      struct outcome outcome = simulate(&world);
      assert_in_range(outcome.most_computing, 0, INTERVAL + 2 * (LEND_QUANTUM_NS + TIME_SLICE));
      uint64_t rounds = world.duration / longest_round(&world);
      assert_at_least(outcome.held[SPINNERS], rounds * INTERVAL / 2);
    }
  }
}

static void a_keeper_that_lingers_is_relieved_within_a_quantum(void **state) {
  struct world world = {random_next(&seed), 2 * SECOND, 8, .keepers_linger = true,
                        .threads = {[KEEPERS] = 3, [SPINNERS] = 1}};
  assert_in_range(simulate(&world).longest_unused, LEND_QUANTUM_NS / 2, 2 * LEND_QUANTUM_NS);
}

static void threads_spin_only_where_it_is_free(void **state) {
  struct world world = {random_next(&seed), 2 * SECOND, 8,
                        .threads = {[REQUESTS] = 1, [SPINNERS] = 1}};
  uint64_t when_free = simulate(&world).spun;
  assert_at_least(when_free, world.duration / 10);
  world.is_busy = true;
  assert_in_range(simulate(&world).spun, 1, when_free / 10);
  world.is_busy = false;
  world.has_quota = true;
  assert_int_equal(simulate(&world).spun, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_wait_is_bounded_and_one_thread_spins_at_most),
      cmocka_unit_test(a_share_that_was_set_is_obeyed),
      cmocka_unit_test(with_no_share_a_request_waits_out_one_turn_at_most),
      cmocka_unit_test(a_keeper_that_lingers_is_relieved_within_a_quantum),
      cmocka_unit_test(threads_spin_only_where_it_is_free),
  };
  seed = random_seed();
  return run_suite(tests);
}
