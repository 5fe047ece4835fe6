/* The parts of "cpython" that "eager" shares. */
#ifndef CONVOY_GIL_CPYTHON_H
#define CONVOY_GIL_CPYTHON_H

#include "gil/policy/waiters.h"

struct cpython_lock {
  pthread_mutex_t mutex;
  struct waiters waiters;
  bool locked;
  uint64_t switch_number;

  /* Forced switching. The lock's last_holder is written under both mutexes. */
  pthread_mutex_t switch_mutex;
  pthread_cond_t switched;
};

void cpython_init(convoy_gil_t *gil);
void cpython_destroy(convoy_gil_t *gil);
void cpython_release(convoy_gil_thread_t *self);
void cpython_wake_all(convoy_gil_t *gil);

/* Ends an acquire, with the mutex held and the lock either free or shut down. */
int cpython_take(convoy_gil_thread_t *self);

#endif
