/* Threads that wake each other, on a clock of the test's own. */
#include "tests/support.h"

#include "probe/lend/consumer.h"
#include "probe/lend/wakers.h"

#include <pthread.h>

#define INTERVAL (5 * MS)

static struct consumer consumer;
static uint64_t consumed_at, now;

static int begin(void **state) {
  consumer = (struct consumer){0};
  consumed_at = 0;
  now = SECOND;
  return 0;
}

static uint64_t spares_until(uint64_t since) {
  return consumer_spares_until(&consumer, &consumed_at, since, INTERVAL, now);
}

/* The consumer's visit takes that long, and a part of the wait more. Returns the wait. */
static uint64_t consume(uint64_t length, double part) {
  uint64_t began = now;
  for (uint64_t until; (until = spares_until(began)) != 0;)
    now = until;
  consumer.visit += length + (uint64_t)(part * (double)(now - began));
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
      consumer.visit *= 3;
  }
}

static void another_consumer_does_not_put_it_off(void **state) {
  consume(20 * US, 0);
  uint64_t since = now;
  now = spares_until(since);
  assert_true(now > since);
  consumed_at = now - US;
  assert_int_equal(spares_until(since), 0);
}

static sem_t semaphores[2];

/* The calling thread plays one that is woken, and then posts in its turn. */
static struct waking pass(sem_t *semaphore, uint32_t id) {
  wakers_note_wake(semaphore, id);
  struct waking waking = wakers_take();
  wakers_note_post(semaphore, id);
  return waking;
}

static void a_semaphore_that_goes_round_is_a_lock(void **state) {
  wakers_note_post(&semaphores[0], 1);
  for (uint32_t id = 2; id < 10; id++) {
    struct waking waking = pass(&semaphores[0], id);
    assert_int_equal(waking.waker, id - 1);
    assert_int_equal(waking.is_lock, id > 4);
  }
  assert_int_equal(wakers_take().waker, 0);
  assert_int_equal(pass(&semaphores[0], 9).waker, 0); /* by its own post */
}

static void *produce(void *semaphore) {
  wakers_note_post(semaphore, 1);
  return NULL;
}

/* As in a pool: the worker that gets an item wakes the next, in case there are more. */
static void a_queue_is_no_lock(void **state) {
  for (int item = 0; item < 10; item++) {
    pthread_t producer;
    assert_int_equal(pthread_create(&producer, NULL, produce, &semaphores[1]), 0);
    pthread_join(producer, NULL);
    assert_false(pass(&semaphores[1], 2).is_lock);
    assert_false(pass(&semaphores[1], 3).is_lock);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_setup(an_item_now_and_then_is_served_at_once, begin),
      cmocka_unit_test_setup(items_one_at_a_time_mostly_wait_for_the_least_gap, begin),
      cmocka_unit_test_setup(a_stream_is_left_to_pile_up_until_it_ends, begin),
      cmocka_unit_test_setup(a_consumer_that_is_slow_after_a_wait_has_no_pile, begin),
      cmocka_unit_test_setup(another_consumer_does_not_put_it_off, begin),
      cmocka_unit_test_setup(a_semaphore_that_goes_round_is_a_lock, begin),
      cmocka_unit_test_setup(a_queue_is_no_lock, begin),
  };
  return run_suite(tests);
}
