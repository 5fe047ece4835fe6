/* A stand-in for CPython, so that the probe's logic can run under the sanitizers. It makes the same
 * calls as the real GIL, but to the probe's hooks and not to libc. */
#ifndef TESTS_PROBE_INTERPRETER_H
#define TESTS_PROBE_INTERPRETER_H

#include "probe/state.h"

struct interpreter {
  struct lock_words words;
  pthread_cond_t cond;
  pthread_mutex_t mutex;
  pthread_cond_t switch_cond;
  pthread_mutex_t switch_mutex;

  const void *code; /* where its calls claim to come from */
  int64_t interval;
  bool locked;
  uint64_t switches;
  _Atomic pthread_t last_holder;
  atomic_bool drop_requested;

  /* What really happened, to hold the probe's counters against. */
  _Atomic uint64_t takes, requests;
};

/* What Py_GetVersion returns. */
extern const char *interpreter_version;
const void *interpreter_code(void);

/* Leaves the lock untaken. */
void interpreter_init(struct interpreter *gil, const void *code, int64_t interval);
void interpreter_destroy(struct interpreter *gil);

/* Returns false, with no take, if `words.enabled` is 0, as in a free-threaded build. */
bool interpreter_take(struct interpreter *gil);
void interpreter_drop(struct interpreter *gil);

/* As PyGILState_Release from 3.12: a drop with no thread state, and no forced switch. */
void interpreter_leave(struct interpreter *gil);

/* The two halves of a drop. */
void interpreter_release(struct interpreter *gil);
void interpreter_force_switch(struct interpreter *gil);

/* Returns whether it had to drop the lock, and has it back. */
bool interpreter_checkpoint(struct interpreter *gil);

#endif
