/* The rules for holds that are seen from outside. */
#include "tests/support.h"

#include "lab/observe/sampler.h"
#include "probe/state.h"

#include <unistd.h>

/* A second of one waiter, behind holds of that many views each. */
static struct hold_totals observe(int views_a_hold, int switches, int sleeps_a_view) {
  struct holds holds = {0};
  struct gil_view view = {.is_locked = true, .interval = 5 * MS, .waiters = 1};
  for (int i = 0; i < SECOND / VIEW_PERIOD; i++) {
    view.switches += i % views_a_hold == 0 ? switches : 0;
    view.sleeps += sleeps_a_view;
    holds_observe(&holds, view, VIEW_PERIOD);
  }
  return holds.totals;
}

static void each_kind_of_hold_is_told_from_outside(void **state) {
  struct hold_totals convoy = observe(3, 2, 1);
  assert_in_range(convoy.slow_wait, 990 * MS, SECOND);
  assert_in_range(convoy.brief_takes, 160, 170);
  assert_int_equal(convoy.overdue_wait, 0);
  assert_int_equal(observe(3, 1, 1).brief_takes, 0);
  assert_in_range(observe(50, 2, 1).overdue_wait, 900 * MS, 960 * MS);
  struct hold_totals hand_overs = observe(1, 100, 100);
  assert_int_equal(hand_overs.slow_wait, 0);
  assert_in_range(hand_overs.hand_overs, 49000, 50000);
}

/* Holds of four views. The request is seen standing at the last, in so many holds of ten. */
static double late_share(int seen) {
  struct holds holds = {0};
  for (int i = 0; i < 400; i++)
    holds_observe(&holds,
                  (struct gil_view){.is_locked = true,
                                    .is_asked = i % 4 == 3 && i / 4 % 10 < seen,
                                    .interval = 5 * MS,
                                    .waiters = i % 4 > 0,
                                    .switches = i / 4 * 2,
                                    .sleeps = i},
                  VIEW_PERIOD);
  return holds.totals.late_wait / (holds.totals.wait - holds.totals.overdue_wait);
}

static void a_request_that_is_often_seen_standing_makes_waits_late(void **state) {
  assert_true(late_share(0) == 0 && late_share(1) < 0.2 && late_share(6) > 0.9);
}

static void a_holder_that_releases_or_is_stopped_is_not_overdue(void **state) {
  assert_int_equal(observe(1000, 0, 50).overdue_wait, 0);
  assert_in_range(observe(1000, 0, 0).wait, 0, 120 * MS);
}

/* Holds of 40 ms, each followed by `quick` views of hand-overs. Returns the waiting in those. */
static uint64_t read_every(int views, int quick) {
  struct sampler sampler = {.remote.memory = -1};
  struct gil_view view = {.is_locked = true, .interval = 30 * MS, .waiters = 1};
  uint64_t hand_over_ns = 0;
  threads_refresh(&sampler.threads, getpid(), 0);
  for (int i = 0; i < 50 * (20 + quick); i++) {
    int place = i % (20 + quick);
    view.switches += place == 0 || place >= 20 ? 100 : 0;
    view.sleeps++;
    sampler.time += VIEW_PERIOD;
    holds_observe(&sampler.holds, view, VIEW_PERIOD);
    if (i % views != 0)
      continue;
    struct snapshot snapshot = sampler_snapshot(&sampler);
    assert_true(snapshot.threads[0].hand_over_ns >= hand_over_ns);
    hand_over_ns = snapshot.threads[0].hand_over_ns;
    snapshot_free(&snapshot);
  }
  sampler_close(&sampler);
  return hand_over_ns;
}

static void it_makes_no_difference_where_in_a_hold_a_reading_falls(void **state) {
  for (int views = 1; views < 30; views++) {
    assert_int_equal(read_every(views, 0), 0);
    assert_in_range(read_every(views, 3), 48 * 3 * VIEW_PERIOD, 50 * 3 * VIEW_PERIOD);
  }
}

static void a_hold_may_outlast_a_pause_but_its_waiter_may_be_new(void **state) {
  struct holds holds = {0};
  struct gil_view view = {.is_locked = true, .interval = 5 * MS};
  holds_observe(&holds, view, VIEW_PERIOD);
  view.sleeps = view.waiters = 1;
  holds_resume(&holds, view, 100 * MS);
  holds_observe(&holds, view, VIEW_PERIOD);
  assert_int_equal(holds.length, 100 * MS + 2 * VIEW_PERIOD);
  assert_int_equal(holds.totals.wait, VIEW_PERIOD);
  assert_int_equal(holds.totals.overdue_wait, 0);

  view.switches += 40;
  holds_resume(&holds, view, 100 * MS);
  assert_int_equal(holds.length, 0);
  assert_int_equal(holds.totals.brief_takes + holds.totals.hand_overs, 0);
}

/* Overdue waiting, in hundredths of all. Holds last 13 views, and a burst begins every 100. */
static int overdue_percent(int burst) {
  struct holds holds = {0};
  for (int i = 0; i < 1300; i++) {
    const struct gil_view view = {
        .is_locked = true, .interval = 10 * MS, .waiters = 1, .switches = i / 13, .sleeps = i};
    int place = i % 100;
    if (burst == 100 || (place < burst && (place - 1) * VIEW_PERIOD >= holds_warm_up(&holds)))
      holds_observe(&holds, view, VIEW_PERIOD);
    else if (place == 0)
      holds_resume(&holds, view, (100 - burst) * VIEW_PERIOD);
    else if (place < burst)
      holds_follow(&holds, view, VIEW_PERIOD);
  }
  return (int)(100 * holds.totals.overdue_wait / holds.totals.wait);
}

static void bursts_find_as_much_overdue_as_steady_views(void **state) {
  assert_in_range(overdue_percent(100), 50, 60);
  assert_int_equal(overdue_percent(33), overdue_percent(100));
}

/* Of one waiter that is never found. The GIL is free at one view in so many. */
static uint64_t convoy_if_free_every(int views) {
  struct sampler sampler = {.remote.memory = -1};
  threads_refresh(&sampler.threads, getpid(), 0);
  for (int i = 1; i <= 300; i++) {
    const struct gil_view view = {
        .is_locked = i % views != 0, .interval = 5 * MS, .waiters = 1, .switches = i / 3 * 2};
    holds_observe(&sampler.holds, view, VIEW_PERIOD);
  }
  struct snapshot snapshot = sampler_snapshot(&sampler);
  uint64_t convoy_ns = snapshot.threads[0].convoy_ns;
  snapshot_free(&snapshot);
  sampler_close(&sampler);
  return convoy_ns;
}

static void those_that_wait_beside_a_free_gil_are_no_convoy(void **state) {
  assert_in_range(convoy_if_free_every(30), 500 * MS, 600 * MS);
  assert_int_equal(convoy_if_free_every(3), 0);
}

/* As glibc 2.41 leaves it for a moment: word 9, which once counted the waiters, seems to have 3. */
static void a_word_that_only_looks_like_the_count_of_waiters_is_not_believed(void **state) {
  static struct {
    struct lock_words words;
    struct {
      uint32_t cond[sizeof(pthread_cond_t) / sizeof(uint32_t)];
      pthread_mutex_t mutex;
    } pairs[2];
  } gil = {{.interval = 5000}, {{{100, [7] = 2, [9] = 3 << 3 | 2}}, {{100, [7] = 2, [9] = 2}}}};
  struct mapping file = {(uintptr_t)&gil, (uintptr_t)(&gil + 1), 1, true, "/libpython3.13.so"};
  struct remote remote;
  struct gil_view view;
  assert_int_equal(remote_open(&remote, getpid(), &(struct mappings){&file, 1}), 0);
  assert_true(remote_view(&remote, &view) && view.waiters == 0);
  gil.pairs[0].cond[7] |= 5 << 3;
  gil.pairs[0].cond[9]++;
  assert_true(remote_view(&remote, &view) && view.waiters == 5);
  gil.pairs[0].cond[9]--;
  assert_true(remote_view(&remote, &view) && view.waiters == 5);
  remote_close(&remote);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_kind_of_hold_is_told_from_outside),
      cmocka_unit_test(a_request_that_is_often_seen_standing_makes_waits_late),
      cmocka_unit_test(a_holder_that_releases_or_is_stopped_is_not_overdue),
      cmocka_unit_test(it_makes_no_difference_where_in_a_hold_a_reading_falls),
      cmocka_unit_test(a_hold_may_outlast_a_pause_but_its_waiter_may_be_new),
      cmocka_unit_test(bursts_find_as_much_overdue_as_steady_views),
      cmocka_unit_test(those_that_wait_beside_a_free_gil_are_no_convoy),
      cmocka_unit_test(a_word_that_only_looks_like_the_count_of_waiters_is_not_believed),
  };
  return run_suite(tests);
}
