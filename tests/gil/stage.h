/* A lock and a few handles on it, for tests that script who does what and when.
 *
 * A handle is not tied to a thread. The test makes the steps that cannot block itself, and begins
 * the others on a thread of their own. */
#ifndef TESTS_GIL_STAGE_H
#define TESTS_GIL_STAGE_H

#include "tests/support.h"

#include <convoy/gil.h>
#include <pthread.h>
#include <stdatomic.h>

#define ACTORS 6
#define FOREVER ((int64_t)CONVOY_GIL_MAX_INTERVAL_NS)
/* Long enough for something that must not happen to show, on most runs. */
#define A_WHILE (30 * MS)

struct actor {
  convoy_gil_thread_t *thread;
  int cpu; /* counts the allowed CPUs from 0; negative for any */
  int (*step)(struct actor *actor);
  pthread_t pthread;
  int result;
  atomic_bool done;
  atomic_bool dismissed;
  _Atomic int64_t work; /* checkpoints passed in `spin` */
  int place;            /* in the order of the `visit`s, from 1 */
};

extern convoy_gil_t *gil;
extern struct actor actors[ACTORS];

/* Holds are timed and traced. */
void stage_open(const char *policy, int64_t interval, unsigned flags);
void stage_open_with(const convoy_gil_options_t *options);
void stage_close(void);

/* The thread does not preempt the one that wakes it, so races go the same way on one CPU as on
 * two. */
void actor_begin(struct actor *actor, int (*step)(struct actor *));
/* Also waits until the step has found the lock taken. */
void actor_queue(struct actor *actor, int (*step)(struct actor *));
/* Dismisses the step, waits for it and returns its result. */
int actor_end(struct actor *actor);

/* Steps. */
int take(struct actor *actor);
int visit(struct actor *actor); /* acquire and release */
int spin(struct actor *actor);  /* acquire, checkpoints until dismissed, release */

/* Steps for the test's own thread, which have to succeed. */
void hold(struct actor *actor);
void let_go(struct actor *actor);

convoy_gil_counters_t counters_of(const struct actor *actor);
bool drop_is_requested(void);
int64_t time_of_latest(const struct actor *actor, convoy_gil_event_kind_t kind);

/* Confines the calling thread to `count` of the allowed CPUs, from the `first`. Returns false if
 * there are not that many. A count of 0 frees it again. */
bool confine(int first, int count);

#endif
