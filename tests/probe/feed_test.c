/* Threads that wake each other. One real thread plays them all, on a clock of the test's own. */
#include "tests/support.h"

#include "probe/lend/feed.h"
#include "probe/thread.h"

#define INTERVAL (5 * MS)

enum { PRODUCER = 1, CONSUMER, THIRD };

static struct thread threads[THIRD + 1];
static struct lock lock;
static sem_t semaphore;
static uint64_t now;

static int begin(void **state) {
  for (uint32_t id = PRODUCER; id <= THIRD; id++)
    threads[id] = (struct thread){.id = id, .lend.state = LEND_HOLDING};
  lock = (struct lock){.interval_ns = INTERVAL, .holder = PRODUCER, .line.holder = LEND_TURN};
  now = SECOND;
  return 0;
}

static enum waking wake(uint32_t waker, uint32_t sleeper, uint64_t absence) {
  this_thread = threads[waker];
  feed_note_post(&semaphore);
  this_thread = threads[sleeper];
  feed_note_wake(&semaphore);
  threads[sleeper] = this_thread;
  return feed_note_arrival(&lock, &threads[sleeper].lend.feed, absence);
}

/* The consumer's visit takes that long, and a part of the wait more. Returns the wait. */
static uint64_t consume(uint64_t length, double part) {
  struct feed *feed = &threads[CONSUMER].lend.feed;
  uint64_t began = now;
  assert_int_equal(wake(PRODUCER, CONSUMER, US), WOKEN_FOR_WORK);
  for (uint64_t until; (until = feed_spares_until(&lock, feed, began, now)) != 0;)
    now = until;
  feed->visit += length + (uint64_t)(part * (double)(now - began));
  return now - began;
}

static void an_item_now_and_then_is_served_at_once(void **state) {
  for (int item = 0; item < 100; item++, now += MS)
    assert_int_equal(consume(20 * US, 0), 0);
}

static void items_one_at_a_time_mostly_wait_for_the_least_gap(void **state) {
  int longer = 0;
  consume(200 * US, 0);
  for (int item = 0; item < 160; item++) {
    uint64_t wait = consume(200 * US, 0);
    assert_in_range(wait, 100 * US, 400 * US);
    longer += wait > 100 * US;
  }
  assert_int_equal(longer, 10);
}

static void a_stream_is_left_to_pile_up_until_it_ends(void **state) {
  for (int visit = 0; visit < 20; visit++)
    consume(10 * US, 0.1);
  assert_int_equal(consume(10 * US, 0.1), INTERVAL);
  for (int visit = 0; visit < 4; visit++)
    consume(10 * US, 0);
  assert_int_equal(consume(10 * US, 0), 100 * US);
}

static void a_consumer_that_is_slow_after_a_wait_has_no_pile(void **state) {
  for (int item = 0; item < 160; item++) {
    uint64_t wait = consume(10 * US, 0);
    assert_true(wait < INTERVAL);
    if (wait > 100 * US)
      threads[CONSUMER].lend.feed.visit *= 3;
  }
}

static void another_consumer_does_not_put_it_off(void **state) {
  struct feed *feed = &threads[CONSUMER].lend.feed;
  consume(20 * US, 0);
  wake(PRODUCER, CONSUMER, US);
  uint64_t until = feed_spares_until(&lock, feed, now, now);
  assert_true(until > now);
  lock.fed_at = until - US;
  assert_int_equal(feed_spares_until(&lock, feed, now, until), 0);
}

static void only_the_waker_is_spared(void **state) {
  consume(20 * US, 0);
  lock.holder = THIRD;
  assert_int_equal(consume(20 * US, 0), 0);
}

static void a_semaphore_that_goes_round_is_a_lock(void **state) {
  assert_int_equal(wake(PRODUCER, CONSUMER, US), WOKEN_FOR_WORK);
  assert_int_equal(wake(CONSUMER, THIRD, US), WOKEN_FOR_WORK);
  assert_int_equal(wake(THIRD, PRODUCER, US), WOKEN_FOR_WORK);
  assert_int_equal(wake(PRODUCER, CONSUMER, US), WOKEN_WITH_LOCK);
  assert_int_equal(wake(CONSUMER, THIRD, 2 * INTERVAL), WOKEN_FOR_WORK);
}

/* As in a pool: the worker that gets an item wakes the next, in case there are more. */
static void a_queue_is_no_lock(void **state) {
  for (int item = 0; item < 10; item++) {
    assert_int_equal(wake(PRODUCER, CONSUMER, US), WOKEN_FOR_WORK);
    assert_int_equal(wake(CONSUMER, THIRD, US), WOKEN_FOR_WORK);
  }
  assert_int_equal(wake(THIRD, THIRD, US), WOKE_BY_ITSELF);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_setup(an_item_now_and_then_is_served_at_once, begin),
      cmocka_unit_test_setup(items_one_at_a_time_mostly_wait_for_the_least_gap, begin),
      cmocka_unit_test_setup(a_stream_is_left_to_pile_up_until_it_ends, begin),
      cmocka_unit_test_setup(a_consumer_that_is_slow_after_a_wait_has_no_pile, begin),
      cmocka_unit_test_setup(another_consumer_does_not_put_it_off, begin),
      cmocka_unit_test_setup(only_the_waker_is_spared, begin),
      cmocka_unit_test_setup(a_semaphore_that_goes_round_is_a_lock, begin),
      cmocka_unit_test_setup(a_queue_is_no_lock, begin),
  };
  return run_suite(tests);
}
