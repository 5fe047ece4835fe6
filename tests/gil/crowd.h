/* Threads that use one lock in every way at once, at random, and notice if two get in. */
#ifndef TESTS_GIL_CROWD_H
#define TESTS_GIL_CROWD_H

#include "tests/gil/stage.h"

#define CROWD_SIZE 5

struct crowd {
  uint64_t seed;
  bool come_and_go; /* each round has a new handle */
  bool uses_rlock;

  convoy_rlock_t *rlock;
  atomic_bool dismissed;
  atomic_int inside, inside_rlock;
  atomic_int overlaps, errno_changes;
  _Atomic int64_t steps;
  int64_t guarded_steps; /* the same count, with only the lock to protect it */
  struct crowd_member {
    struct crowd *crowd;
    pthread_t pthread;
    uint64_t random;
    convoy_gil_thread_t *thread;
    _Atomic int64_t rounds;
  } members[CROWD_SIZE];
};

/* On the stage's lock. */
void crowd_start(struct crowd *crowd);

/* Waits until each member has done this many more rounds. */
void crowd_await(struct crowd *crowd, int64_t rounds);

/* Ends the threads, and fails the test if they saw anything wrong. */
void crowd_finish(struct crowd *crowd);

#endif
