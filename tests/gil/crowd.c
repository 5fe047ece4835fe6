#include "tests/gil/crowd.h"

#include "common/work.h"
#include "gil/policy/lend.h"
#include "tests/gil/absences.h"

#define MARK 4321 /* no real errno */

/* Relaxed, or these would give ThreadSanitizer the very ordering that the lock has to supply. */
static int add(atomic_int *counter, int amount) {
  return atomic_fetch_add_explicit(counter, amount, memory_order_relaxed);
}

static int step(struct crowd_member *member) {
  struct crowd *crowd = member->crowd;
  if (add(&crowd->inside, 1) != 0)
    add(&crowd->overlaps, 1);
  int64_t steps = crowd->guarded_steps;
  work_unit(member->random);
  crowd->guarded_steps = steps + 1;
  atomic_fetch_add_explicit(&crowd->steps, 1, memory_order_relaxed);
  add(&crowd->inside, -1);
  return convoy_gil_checkpoint(member->thread);
}

/* Mostly a moment, as an I/O thread would; now and then, long enough to be preempted. */
static int compute(struct crowd_member *member) {
  int err = 0;
  for (int64_t left = 1 + random_magnitude(&member->random, 13); left > 0 && !err; left--)
    err = step(member);
  return err;
}

static int compute_under_rlock(struct crowd_member *member) {
  struct crowd *crowd = member->crowd;
  int err = convoy_rlock_acquire(crowd->rlock, member->thread);
  if (err)
    return err;
  if (add(&crowd->inside_rlock, 1) != 0)
    add(&crowd->overlaps, 1);
  err = compute(member);
  if (err) /* without the GIL, the lock has to stay as it is */
    return err;
  add(&crowd->inside_rlock, -1);
  return convoy_rlock_release(crowd->rlock, member->thread);
}

/* Or "lend" would hardly ever keep the lock in so slow a build, and never wrongly. */
static void expect_short_absences(convoy_gil_thread_t *thread) {
  make_absences_short(&((struct lend_thread *)gil_thread_state(thread))->absences);
}

static int play_round(struct crowd_member *member) {
  uint64_t dice = random_next(&member->random);
  errno = MARK;
  int err = convoy_gil_acquire(member->thread);
  if (err == 0)
    err =
        member->crowd->uses_rlock && dice % 4 == 0 ? compute_under_rlock(member) : compute(member);
  if (strcmp(member->thread->policy->name, "lend") == 0 && dice / 16 % 2 == 0)
    expect_short_absences(member->thread);
  if (err == 0)
    convoy_gil_release(member->thread);
  if (errno != MARK)
    add(&member->crowd->errno_changes, 1);
  if (dice / 4 % 4 == 0)
    pause_for(random_magnitude(&member->random, 17));
  return err;
}

static void *member_main(void *arg) {
  struct crowd_member *member = arg;
  for (int err = 0; !err && !member->crowd->dismissed;) {
    if (!member->thread || member->crowd->come_and_go) {
      convoy_gil_detach(member->thread);
      if (convoy_gil_attach(gil, &member->thread) != 0)
        abort();
    }
    err = play_round(member);
    atomic_fetch_add_explicit(&member->rounds, 1, memory_order_relaxed);
  }
  convoy_gil_detach(member->thread);
  return NULL;
}

void crowd_start(struct crowd *crowd) {
  assert_int_equal(convoy_rlock_create(gil, &crowd->rlock), 0);
  for (int i = 0; i < CROWD_SIZE; i++) {
    struct crowd_member *member = &crowd->members[i];
    member->crowd = crowd;
    member->random = random_next(&crowd->seed);
    assert_int_equal(pthread_create(&member->pthread, NULL, member_main, member), 0);
  }
}

void crowd_await(struct crowd *crowd, int64_t rounds) {
  int64_t goals[CROWD_SIZE];
  for (int i = 0; i < CROWD_SIZE; i++)
    goals[i] = crowd->members[i].rounds + rounds;
  for (int i = 0; i < CROWD_SIZE; i++)
    assert_eventually(crowd->members[i].rounds >= goals[i]);
}

void crowd_finish(struct crowd *crowd) {
  crowd->dismissed = true;
  for (int i = 0; i < CROWD_SIZE; i++)
    pthread_join(crowd->members[i].pthread, NULL);
  convoy_rlock_destroy(crowd->rlock);
  assert_int_equal(crowd->overlaps, 0);
  assert_int_equal(crowd->errno_changes, 0);
  assert_int_equal(crowd->guarded_steps, crowd->steps);
}
