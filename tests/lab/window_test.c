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

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(what_came_before_is_left_out),
      cmocka_unit_test(a_thread_that_was_folded_brings_only_what_is_new),
      cmocka_unit_test(a_pack_opens_whole_or_not_at_all),
  };
  return run_suite(tests);
}
