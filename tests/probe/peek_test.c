/* The sampler's way of taking the GIL, in the stand-in interpreter; with and without "lend". */
#include "tests/probe/workers.h"

#include "probe/backlog.h"
#include "probe/peek.h"

#define PEEKS 100

static void ignore_wait(const struct lock_parts *parts) {
}

static void peek_once(void) {
  this_thread.on_wait = ignore_wait;
  interpreter_take(gil);
  unguarded++;
  interpreter_drop(gil);
  peek_finish();
}

static void *peek_until_done(void *arg) {
  struct worker *worker = arg;
  for (; !done; worker->work++) {
    peek_once();
    usleep(200);
  }
  return NULL;
}

static void *visit_until_done(void *arg) {
  struct worker *worker = arg;
  for (; !done; worker->work++) {
    visit();
    usleep(50);
  }
  return NULL;
}

static void open_stock(int64_t interval) {
  orders_lend(false, 0);
  open_gil(interval);
}

static void open_lend(int64_t interval) {
  orders_lend(true, 0);
  open_active(interval);
}

static void (*const openers[])(int64_t) = {open_stock, open_lend};

/* The interpreter would take each peek for a switch, and never ask the holder to drop. */
static void a_waiter_still_gets_its_turns(void **state) {
  for (size_t i = 0; i < COUNT_OF(openers); i++) {
    struct worker workers[3] = {0};
    openers[i](20 * MS);
    start(&workers[0], compute);
    start(&workers[1], peek_until_done);
    start(&workers[2], compute);
    for (int turn = 0; turn < 6; turn++) {
      int64_t work = workers[turn % 2 * 2].work;
      assert_eventually(workers[turn % 2 * 2].work > work);
    }
    finish(workers, 3);
  }
}

/* A holder that finds no CPU in time loses it, so only most peeks are sure to give it back. */
static void the_holder_gets_it_back(void **state) {
  struct worker workers[2] = {0};
  open_stock(VERY_LONG);
  start(&workers[0], compute);
  start(&workers[1], compute);
  uint32_t switches = UNDER_MUTEX(probed()->switches);
  uint32_t requests = UNDER_MUTEX(probed()->requests);
  int64_t began = clock_now();
  for (int i = 0; i < PEEKS; i++) {
    peek_once();
    assert_eventually(UNDER_MUTEX(probed()->holder) != 0);
    usleep(500);
  }
  assert_in_range(UNDER_MUTEX(probed()->switches) - switches, 0, PEEKS * 9 / 10);
  assert_in_range(UNDER_MUTEX(probed()->requests) - requests, 0,
                  2 + 2 * (clock_now() - began) / VERY_LONG);
  finish(workers, 2);
}

static void *leave_when_asked(void *arg) {
  struct worker *worker = arg;
  interpreter_take(gil);
  worker->work++;
  usleep(1000);
  assert_eventually(gil->drop_requested);
  interpreter_drop(gil);
  return NULL;
}

static void *visit_once(void *arg) {
  struct worker *worker = arg;
  worker->work++;
  visit();
  worker->work++;
  return NULL;
}

/* Without a signal, the waiter would sleep for far longer than the test may take. */
static void a_holder_that_leaves_does_not_strand_a_waiter(void **state) {
  struct worker workers[2] = {0};
  open_stock(3600 * SECOND);
  start(&workers[0], leave_when_asked);
  start(&workers[1], visit_once);
  assert_eventually(lock_interval(probed()) != 0);
  peek_once();
  assert_eventually(workers[1].work == 2);
  finish(workers, 2);
}

static void exclusion_holds(void **state) {
  for (size_t i = 0; i < COUNT_OF(openers); i++) {
    struct worker workers[4] = {0};
    openers[i](100 * US);
    start(&workers[0], compute);
    start(&workers[1], peek_until_done);
    start(&workers[2], visit_until_done);
    start(&workers[3], visit_until_done);
    assert_eventually(workers[1].work > PEEKS && workers[2].work > PEEKS);
    finish(workers, 4);
    assert_int_equal(unguarded, workers[1].work + workers[2].work + workers[3].work);
  }
}

static void the_backlog_adds_up_waits_that_overlap(void **state) {
  const struct lock lock = {.parts.are_static = true, .interval_ns = 5 * MS};
  const uint64_t start = (UINT64_C(1) << 48) - 15; /* where the total wraps */
  struct thread first = {0};
  struct thread second = {0};
  backlog_start();
  backlog_begin_hold(&lock, start);
  backlog_join(&lock, &first, start + 10);
  backlog_join(&lock, &second, start + 20);
  assert_int_equal(backlog_read(start + 25).threads, 2);
  backlog_leave(&first, start + 50);
  assert_int_equal(backlog_end_hold(&lock, start + 100), 40 + 80);
  assert_int_equal(backlog_end_hold(&lock, start + 10 * SECOND), 0); /* as after Ctrl-Z */
  backlog_after_fork();
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_waiter_still_gets_its_turns),
      cmocka_unit_test(the_holder_gets_it_back),
      cmocka_unit_test(a_holder_that_leaves_does_not_strand_a_waiter),
      cmocka_unit_test(exclusion_holds),
      cmocka_unit_test(the_backlog_adds_up_waits_that_overlap),
  };
  start_lend();
  orders_add_readers(1);
  probe_settings.adds_requests = true;
  return run_suite(tests);
}
