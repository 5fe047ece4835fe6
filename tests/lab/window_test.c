/* Windows between two snapshots. */
#include "tests/support.h"

#include "diagnosis/window.h"

static struct thread_snapshot thread_of(int64_t slot, int64_t life_ms, int64_t wait_ms) {
  return (struct thread_snapshot){.slot = slot,
                                  .ended = slot < 0,
                                  .folded = slot < 0,
                                  .life_ns = life_ms * MS,
                                  .tally.lock = {.waits = wait_ms, .wait_ns = wait_ms * MS}};
}

static void what_came_before_is_left_out(void **state) {
  struct thread_snapshot before[] = {thread_of(0, 100, 30), thread_of(1, 10, 5)};
  struct thread_snapshot after[] = {thread_of(0, 300, 70), thread_of(1, 10, 5),
                                    thread_of(2, 50, 9)};
  before[1].ended = after[1].ended = true;
  before[0].tally.lock.longest_wait_ns = after[0].tally.lock.longest_wait_ns = 20 * MS;
  after[0].recent_wait_ns = 3 * MS;
  struct snapshot window = {.life_ns = 300 * MS, .threads = after, .count = 3};
  window_cut(&window, &(struct snapshot){.life_ns = 100 * MS, .threads = before, .count = 2});
  assert_int_equal(window.life_ns, 200 * MS);
  assert_int_equal(window.count, 2);
  assert_int_equal(after[0].tally.lock.wait_ns, 40 * MS);
  assert_int_equal(after[0].tally.lock.longest_wait_ns, 3 * MS);
  assert_int_equal(after[1].tally.lock.wait_ns, 9 * MS);
}

static void a_thread_that_was_folded_brings_only_what_is_new(void **state) {
  struct thread_snapshot before[] = {thread_of(4, 100, 30)};
  struct thread_snapshot after[] = {thread_of(4, 10, 1), thread_of(-1, 150, 42)};
  after[0].started_at = 1; /* another thread, in the same slot */
  struct snapshot window = {.life_ns = SECOND, .threads = after, .count = 2};
  window_cut(&window, &(struct snapshot){.threads = before, .count = 1});
  assert_int_equal(after[0].tally.lock.wait_ns, MS);
  assert_int_equal(after[1].tally.lock.wait_ns, 12 * MS);
}

static void a_pack_opens_whole_or_not_at_all(void **state) {
  struct thread_snapshot threads[] = {thread_of(0, 100, 30)};
  struct snapshot opened;
  size_t size;
  char *bytes = window_pack(&(struct snapshot){.threads = threads, .count = 1}, &size);
  for (size_t cut = 0; cut < size; cut++)
    assert_false(window_unpack(&opened, bytes, cut));
  assert_true(window_unpack(&opened, bytes, size));
  assert_int_equal(opened.threads[0].tally.lock.wait_ns, 30 * MS);
  snapshot_free(&opened);
  free(bytes);
}

static void a_window_has_the_part_of_each_stall_that_is_in_it(void **state) {
  struct snapshot window = {
      .stalls = {{90 * MS, 0, 1}, {80 * MS, 50 * MS, 2}, {40 * MS, 200 * MS, 3}}};
  window_cut(&window, &(struct snapshot){.taken_at = 100 * MS});
  assert_int_equal(window.stalls[0].waiter, 3);
  assert_int_equal(window.stalls[1].wait_ns, 30 * MS);
  assert_int_equal(window.stalls[2].wait_ns, 0);
}

static void the_longest_stalls_are_kept_and_so_is_the_latest(void **state) {
  struct stall kept[PAST_STALLS] = {{0}};
  uint64_t seed = random_seed();
  for (uint64_t i = 0; i < 2000; i++) {
    const struct stall stall = {i % 200 == 0 ? SECOND + i : 1 + random_next(&seed) % MS, i, 1};
    window_keep_stall(kept, &stall);
    size_t longest = 0;
    size_t latest = 0;
    for (size_t j = 0; j < PAST_STALLS; j++) {
      longest += kept[j].wait_ns >= SECOND;
      latest += is_same_wait(&kept[j], &stall);
    }
    assert_int_equal(longest, 1 + i / 200);
    assert_int_equal(latest, 1);
  }
}

static void percentiles_are_of_the_window_and_within_six_percent(void **state) {
  struct thread_snapshot before = thread_of(0, 100, 30);
  struct thread_snapshot after = thread_of(0, 9000, 8000);
  before.wait_lengths[bucket_of_wait(US)] = after.wait_lengths[bucket_of_wait(US)] = 5000;
  for (int64_t ms = 1; ms <= 100; ms++)
    after.wait_lengths[bucket_of_wait(ms * MS)]++;
  after.tally.lock.longest_wait_ns = 100 * MS;
  window_cut(&(struct snapshot){.threads = &after, .count = 1},
             &(struct snapshot){.threads = &before, .count = 1});
  assert_in_range(wait_percentile(&after, 0.5), 47 * MS, 53 * MS);
  assert_in_range(wait_percentile(&after, 0.99), 93 * MS, 100 * MS);
  assert_int_equal(wait_percentile(&(struct thread_snapshot){0}, 0.5), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(what_came_before_is_left_out),
      cmocka_unit_test(a_thread_that_was_folded_brings_only_what_is_new),
      cmocka_unit_test(a_window_has_the_part_of_each_stall_that_is_in_it),
      cmocka_unit_test(the_longest_stalls_are_kept_and_so_is_the_latest),
      cmocka_unit_test(percentiles_are_of_the_window_and_within_six_percent),
      cmocka_unit_test(a_pack_opens_whole_or_not_at_all),
  };
  return run_suite(tests);
}
