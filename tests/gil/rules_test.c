/* The rule that sets each policy apart. Those of "lend" are in lend_test.c. */
#include "tests/gil/stage.h"

#include "gil/policy/cpython.h"

#define RACES 200

static struct actor *const holder = &actors[0];
static struct actor *const first = &actors[1];
static struct actor *const second = &actors[2];

static void pass_checkpoint(struct actor *actor) {
  assert_int_equal(convoy_gil_checkpoint(actor->thread), 0);
}

static void release_and_retake(struct actor *actor) {
  let_go(actor);
  hold(actor);
}

/* With the lock held: does a visitor ask for it with no interval gone by? */
static void assert_asks_at_once(struct actor *visitor) {
  actor_queue(visitor, visit);
  assert_eventually(drop_is_requested());
  assert_true(counters_of(visitor).longest_wait_ns < FOREVER / 2);
}

static void assert_waits_quietly(struct actor *visitor) {
  actor_queue(visitor, visit);
  pause_for(A_WHILE);
  assert_false(drop_is_requested());
}

static void leave(struct actor *visitor) {
  let_go(holder);
  assert_int_equal(actor_end(visitor), 0);
}

/* Whether the holder, in any of many tries, has the lock back before a waiter has had it. */
static bool holder_overtakes(const char *policy, unsigned flags, void (*move)(struct actor *)) {
  bool overtook = false;
  stage_open(policy, 100 * US, flags);
  for (int race = 0; race < RACES && !overtook; race++) {
    hold(holder);
    actor_queue(first, visit);
    assert_eventually(drop_is_requested());
    move(holder);
    overtook = counters_of(first).acquisitions == (uint64_t)race;
    leave(first);
  }
  stage_close();
  return overtook;
}

static void assert_new_intervals_bring_no_request(const char *policy) {
  stage_open(policy, FOREVER, 0);
  hold(holder);
  actor_queue(first, visit);
  for (int i = 0; i < 100; i++) {
    convoy_gil_set_interval(gil, FOREVER - 1);
    convoy_gil_set_interval(gil, FOREVER);
    pause_for(100 * US);
  }
  assert_false(drop_is_requested());
  leave(first);
  stage_close();
}

static void assert_asks_after_an_interval(const char *policy) {
  assert_new_intervals_bring_no_request(policy);
  stage_open(policy, A_WHILE, 0);
  hold(holder);
  actor_queue(first, visit);
  assert_eventually(drop_is_requested());
  pass_checkpoint(holder);
  leave(first);
  assert_at_least(time_of_latest(first, CONVOY_GIL_DROP_REQUEST),
                  time_of_latest(first, CONVOY_GIL_WAITING) + A_WHILE);
  assert_int_equal(counters_of(holder).forced_drops, 1);
  stage_close();
}

static void cpython_asks_only_after_a_full_interval(void **state) {
  assert_asks_after_an_interval("cpython");
}

/* The waiter that is left times out half an interval into the new hold. */
static void cpython_does_not_ask_if_the_holder_changed(void **state) {
  const int64_t interval = 4 * A_WHILE;
  stage_open("cpython", interval, 0);
  hold(holder);
  actor_queue(first, take);
  actor_queue(second, take);
  pause_for(interval / 2);
  let_go(holder);
  assert_eventually(first->done || second->done);
  struct actor *winner = first->done ? first : second;
  struct actor *loser = winner == first ? second : first;
  actor_end(winner);
  assert_eventually(drop_is_requested());
  let_go(winner);
  actor_end(loser);
  assert_at_least(time_of_latest(loser, CONVOY_GIL_DROP_REQUEST),
                  time_of_latest(holder, CONVOY_GIL_RELEASED) + interval);
  let_go(loser);
  stage_close();
}

static void cpython_forces_a_switch_at_a_checkpoint_and_a_release(void **state) {
  assert_false(holder_overtakes("cpython", 0, pass_checkpoint));
  assert_false(holder_overtakes("cpython", 0, release_and_retake));
}

static void cpython_has_no_queue_without_forced_switching(void **state) {
  assert_true(holder_overtakes("cpython", CONVOY_GIL_NO_FORCE_SWITCH, pass_checkpoint));
}

static unsigned timers_in_use(void) {
  struct cpython_lock *lock = gil_state(gil);
  pthread_mutex_lock(&lock->mutex);
  unsigned timers = lock->waiters.timers;
  pthread_mutex_unlock(&lock->mutex);
  return timers;
}

static void cpython_gives_each_waiter_a_timer_up_to_128(void **state) {
  static struct actor throng[140];
  stage_open("cpython", FOREVER, 0);
  hold(holder);
  for (unsigned i = 0; i < COUNT_OF(throng); i++) {
    assert_int_equal(convoy_gil_attach(gil, &throng[i].thread), 0);
    throng[i].cpu = -1;
    actor_queue(&throng[i], visit);
    assert_int_equal(timers_in_use(), i < 128 ? i + 1 : 128);
  }
  let_go(holder);
  for (unsigned i = 0; i < COUNT_OF(throng); i++) {
    assert_int_equal(actor_end(&throng[i]), 0);
    convoy_gil_detach(throng[i].thread);
  }
  assert_int_equal(timers_in_use(), 0);
  stage_close();
}

static void none_lets_everyone_in(void **state) {
  stage_open("none", FOREVER, 0);
  hold(holder);
  hold(first);
  assert_int_equal(counters_of(first).waits, 0);
  let_go(first);
  let_go(holder);
  stage_close();
}

static void eager_asks_at_once(void **state) {
  stage_open("eager", FOREVER, 0);
  hold(holder);
  assert_asks_at_once(first);
  leave(first);
  stage_close();
}

static void tick_releases_every_so_many_checkpoints(void **state) {
  stage_open_with(&(convoy_gil_options_t){"tick", .ticks = 7});
  hold(holder);
  for (uint64_t passed = 1; passed <= 70; passed++) {
    pass_checkpoint(holder);
    assert_int_equal(counters_of(holder).forced_drops, passed / 7);
  }
  let_go(holder);
  stage_close();
}

static void tick_hands_nothing_over_and_counts_the_battle(void **state) {
  stage_open_with(&(convoy_gil_options_t){"tick", .ticks = 1});
  for (int race = 0; race < RACES && counters_of(first).failed_wakeups == 0; race++) {
    hold(holder);
    actor_queue(first, visit);
    for (int i = 0; i < 3; i++) {
      pause_for(MS);
      pass_checkpoint(holder);
    }
    leave(first);
  }
  assert_at_least(counters_of(first).failed_wakeups, 1);
  assert_int_equal(counters_of(first).drop_requests, 0);
  stage_close();
}

static void fifo_serves_in_order_of_arrival(void **state) {
  stage_open("fifo", FOREVER, 0);
  hold(holder);
  for (int i = 1; i < ACTORS; i++)
    actor_queue(&actors[i], visit);
  release_and_retake(holder);
  for (int i = 1; i < ACTORS; i++) {
    assert_int_equal(actors[i].place, i);
    actor_end(&actors[i]);
  }
  let_go(holder);
  stage_close();
}

static void fifo_gives_a_turn_of_one_interval(void **state) {
  assert_asks_after_an_interval("fifo");
}

static void fifo_lets_no_newcomer_in(void **state) {
  assert_false(holder_overtakes("fifo", 0, release_and_retake));
}

static void ruby_lets_a_newcomer_take_a_free_lock(void **state) {
  assert_true(holder_overtakes("ruby", 0, release_and_retake));
}

static void ruby_interrupts_after_an_interval_and_forces_the_switch(void **state) {
  assert_asks_after_an_interval("ruby");
  assert_false(holder_overtakes("ruby", 0, pass_checkpoint));
}

/* Nobody has waited an interval, so the request is from the waiter that lost the race. */
static void ruby_interrupts_a_newcomer_that_overtook(void **state) {
  stage_open("ruby", FOREVER, 0);
  bool overtook = false;
  for (int race = 0; race < RACES && !overtook; race++) {
    hold(holder);
    assert_waits_quietly(first);
    release_and_retake(holder);
    overtook = counters_of(first).acquisitions == (uint64_t)race;
    assert_eventually(!overtook || drop_is_requested());
    leave(first);
  }
  assert_true(overtook);
  assert_true(counters_of(first).longest_wait_ns < FOREVER / 2);
  stage_close();
}

static void ruby_keeps_an_interrupt_across_a_release(void **state) {
  stage_open("ruby", MS, 0);
  hold(holder);
  actor_queue(first, visit);
  assert_eventually(drop_is_requested());
  leave(first);
  hold(holder);
  assert_true(drop_is_requested());
  pass_checkpoint(holder);
  assert_false(drop_is_requested());
  let_go(holder);
  stage_close();
}

/* The thread that hands over may ask for the lock back before the other is awake. */
static void with_a_hand_over_each_of_two_threads_wins_all_its_requests(void **state) {
  stage_open("bfs", 100 * US, 0);
  actor_begin(first, spin);
  while (counters_of(holder).drop_requests < RACES)
    assert_int_equal(visit(holder), 0);
  assert_int_equal(actor_end(first), 0);
  for (struct actor *actor = holder; actor <= first; actor++)
    assert_int_equal(convoy_gil_drop_requests_won(actor->thread), counters_of(actor).drop_requests);
  stage_close();
}

/* Moves the virtual clock on, so that whoever comes next gets a later deadline. */
static void use_lock(struct actor *actor, int64_t time) {
  hold(actor);
  pause_for(time);
  let_go(actor);
}

static void a_request_is_lost_if_another_thread_is_next(void **state) {
  stage_open("bfs", FOREVER, 0);
  use_lock(second, MS);
  use_lock(first, MS);
  hold(holder);
  assert_asks_at_once(first);
  actor_queue(second, visit); /* its deadline is earlier still */
  leave(first);
  actor_end(second);
  assert_int_equal(counters_of(first).drop_requests, 1);
  assert_int_equal(convoy_gil_drop_requests_won(first->thread), 0);
  assert_int_equal(convoy_gil_drop_requests_won(second->thread), 0);
  stage_close();
}

static void priority_makes_equals_wait_an_interval(void **state) {
  assert_asks_after_an_interval("priority");
}

static void priority_marks_on_a_forced_drop_and_clears_on_a_release(void **state) {
  stage_open("priority", MS, 0);
  hold(holder);
  actor_queue(first, visit);
  assert_eventually(drop_is_requested());
  convoy_gil_set_interval(gil, FOREVER);
  pass_checkpoint(holder);
  actor_end(first);

  assert_asks_at_once(first);
  leave(first);
  hold(holder);
  assert_waits_quietly(first);
  leave(first);
  stage_close();
}

static void bfs_lets_only_an_earlier_deadline_preempt(void **state) {
  stage_open("bfs", FOREVER, 0);
  use_lock(first, MS);
  use_lock(holder, MS);
  hold(holder);
  assert_waits_quietly(second);
  assert_asks_at_once(first);
  leave(second);
  actor_end(first);
  assert_true(first->place < second->place); /* the earliest deadline, though it came last */
  stage_close();
}

/* Queues `second` and then `first`, and says whether `first` was served ahead even so. */
static bool first_jumps_the_queue(void) {
  hold(holder);
  actor_queue(second, visit);
  actor_queue(first, visit);
  leave(first);
  actor_end(second);
  return first->place < second->place;
}

static void bfs_serves_passed_deadlines_in_order_of_arrival(void **state) {
  const int64_t slice = 4 * A_WHILE;
  stage_open("bfs", slice, 0);
  use_lock(first, US);
  use_lock(second, US);
  use_lock(holder, 8 * slice);
  assert_false(first_jumps_the_queue());
  stage_close();
}

static void bfs_moves_a_deadline_when_the_slice_is_spent(void **state) {
  stage_open("bfs", 4 * A_WHILE, 0);
  use_lock(second, MS);
  use_lock(first, US);
  use_lock(second, 4 * A_WHILE);
  assert_true(first_jumps_the_queue());
  stage_close();
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(cpython_asks_only_after_a_full_interval),
      cmocka_unit_test(cpython_does_not_ask_if_the_holder_changed),
      cmocka_unit_test(cpython_forces_a_switch_at_a_checkpoint_and_a_release),
      cmocka_unit_test(cpython_has_no_queue_without_forced_switching),
      cmocka_unit_test(cpython_gives_each_waiter_a_timer_up_to_128),
      cmocka_unit_test(none_lets_everyone_in),
      cmocka_unit_test(eager_asks_at_once),
      cmocka_unit_test(tick_releases_every_so_many_checkpoints),
      cmocka_unit_test(tick_hands_nothing_over_and_counts_the_battle),
      cmocka_unit_test(fifo_serves_in_order_of_arrival),
      cmocka_unit_test(fifo_gives_a_turn_of_one_interval),
      cmocka_unit_test(fifo_lets_no_newcomer_in),
      cmocka_unit_test(ruby_lets_a_newcomer_take_a_free_lock),
      cmocka_unit_test(ruby_interrupts_after_an_interval_and_forces_the_switch),
      cmocka_unit_test(ruby_interrupts_a_newcomer_that_overtook),
      cmocka_unit_test(ruby_keeps_an_interrupt_across_a_release),
      cmocka_unit_test(with_a_hand_over_each_of_two_threads_wins_all_its_requests),
      cmocka_unit_test(a_request_is_lost_if_another_thread_is_next),
      cmocka_unit_test(priority_makes_equals_wait_an_interval),
      cmocka_unit_test(priority_marks_on_a_forced_drop_and_clears_on_a_release),
      cmocka_unit_test(bfs_lets_only_an_earlier_deadline_preempt),
      cmocka_unit_test(bfs_serves_passed_deadlines_in_order_of_arrival),
      cmocka_unit_test(bfs_moves_a_deadline_when_the_slice_is_spent),
  };
  return run_suite(tests);
}
