/* The fast re-entrant lock. */
#include "tests/gil/stage.h"

#include <sched.h>

#define INCREMENTS 2000

static struct actor *const owner = &actors[0];
static struct actor *const other = &actors[1];
static convoy_rlock_t *rlock;
static int counter;

static int open_stage(void **policy) {
  stage_open(*policy, 100 * US, 0);
  return convoy_rlock_create(gil, &rlock);
}

static int close_stage(void **state) {
  convoy_rlock_destroy(rlock);
  stage_close();
  return 0;
}

static void own_and_leave_the_gil(int depth) {
  hold(owner);
  for (int i = 0; i < depth; i++)
    assert_int_equal(
        (i % 2 ? convoy_rlock_try_acquire : convoy_rlock_acquire)(rlock, owner->thread), 0);
  let_go(owner);
}

static int release_once(struct actor *actor) {
  hold(actor);
  int err = convoy_rlock_release(rlock, actor->thread);
  let_go(actor);
  return err;
}

static int pass_through(struct actor *actor) {
  int err = take(actor);
  if (err || (err = convoy_rlock_acquire(rlock, actor->thread)))
    return err;
  err = convoy_rlock_release(rlock, actor->thread);
  let_go(actor);
  return err;
}

static void only_the_owner_enters_again_and_releases(void **state) {
  assert_int_equal(release_once(owner), -EPERM);
  own_and_leave_the_gil(3);
  for (int depth = 3; depth > 0; depth--) {
    assert_true(convoy_rlock_is_owned(rlock, owner->thread));
    assert_false(convoy_rlock_is_owned(rlock, other->thread));
    hold(other);
    assert_int_equal(convoy_rlock_try_acquire(rlock, other->thread), -EBUSY);
    let_go(other);
    assert_int_equal(release_once(other), -EPERM);
    assert_int_equal(release_once(owner), 0);
  }
  assert_false(convoy_rlock_is_owned(rlock, owner->thread));
  assert_int_equal(pass_through(other), 0);
}

static void a_waiter_releases_the_gil_until_the_last_release(void **state) {
  own_and_leave_the_gil(2);
  actor_begin(other, pass_through);
  assert_eventually(counters_of(other).acquisitions > 0);
  assert_int_equal(release_once(owner), 0);
  pause_for(A_WHILE);
  assert_false(other->done);
  assert_int_equal(release_once(owner), 0);
  assert_int_equal(actor_end(other), 0);
}

static int come_back_for_more(struct actor *actor) {
  int err = take(actor);
  err |= convoy_rlock_acquire(rlock, actor->thread);
  err |= convoy_rlock_release(rlock, actor->thread);
  pause_for(A_WHILE);
  err |= convoy_rlock_try_acquire(rlock, actor->thread);
  err |= convoy_rlock_release(rlock, actor->thread);
  let_go(actor);
  return err;
}

/* If a release could hand the lock to a third thread that has no GIL, a convoy would follow. */
static void the_heir_is_next_and_keeps_the_lock_with_the_gil(void **state) {
  own_and_leave_the_gil(1);
  for (int i = 1; i < ACTORS; i++) {
    actor_begin(&actors[i], i == 1 ? come_back_for_more : pass_through);
    assert_eventually(counters_of(&actors[i]).acquisitions > 0);
  }
  assert_int_equal(release_once(owner), 0);
  for (int i = 1; i < ACTORS; i++)
    assert_int_equal(actor_end(&actors[i]), 0);
}

static void shutdown_ends_the_waits(void **state) {
  own_and_leave_the_gil(1);
  for (int i = 1; i < ACTORS; i++) {
    actor_begin(&actors[i], pass_through);
    assert_eventually(counters_of(&actors[i]).acquisitions > 0);
  }
  convoy_gil_shutdown(gil);
  for (int i = 1; i < ACTORS; i++)
    assert_int_equal(actor_end(&actors[i]), -ECANCELED);
}

static int increment(struct actor *actor) {
  int err = take(actor);
  for (int i = 0; i < INCREMENTS && !err; i++) {
    if (i % 3 || convoy_rlock_try_acquire(rlock, actor->thread) != 0)
      err |= convoy_rlock_acquire(rlock, actor->thread);
    int value = counter;
    if (i % 100 == 0) { /* the GIL alone would now lose updates */
      let_go(actor);
      sched_yield();
      err |= take(actor);
    }
    counter = value + 1;
    err |= convoy_rlock_release(rlock, actor->thread);
    err |= convoy_gil_checkpoint(actor->thread);
  }
  let_go(actor);
  return err;
}

static void no_update_is_lost(void **state) {
  counter = 0;
  for (int i = 0; i < ACTORS; i++)
    actor_begin(&actors[i], increment);
  for (int i = 0; i < ACTORS; i++)
    assert_int_equal(actor_end(&actors[i]), 0);
  assert_int_equal(counter, ACTORS * INCREMENTS);
}

#define under(policy, test)                                                                        \
  { policy ": " #test, test, open_stage, close_stage, policy }
#define with_and_without_a_gil(test) under("cpython", test), under("none", test)

int main(void) {
  const struct CMUnitTest tests[] = {
      with_and_without_a_gil(only_the_owner_enters_again_and_releases),
      with_and_without_a_gil(a_waiter_releases_the_gil_until_the_last_release),
      under("cpython", the_heir_is_next_and_keeps_the_lock_with_the_gil),
      with_and_without_a_gil(shutdown_ends_the_waits),
      with_and_without_a_gil(no_update_is_lost),
  };
  return run_suite(tests);
}
