/* Threads that start together on one piece of work under a GIL, for the benchmarks. */
#ifndef LAB_BENCH_CREW_H
#define LAB_BENCH_CREW_H

#include "common/base.h"

#include <convoy/gil.h>
#include <pthread.h>

#define MAX_CREW 256

struct crew_member {
  struct crew *crew;
  int64_t index;
  convoy_gil_t *gil;
  convoy_gil_thread_t *thread;
  pthread_t pthread;
  int64_t began, ended;
};

struct crew {
  int64_t size;
  bool lock_each; /* a GIL for each thread, instead of one for all */
  bool apart;     /* pin each thread to a CPU of its own, as far as there are any */
  /* Runs with the GIL. Returns 0 with it, or what a cancelled acquire or checkpoint returned. */
  int (*body)(struct crew_member *member);
  void *shared;

  convoy_gil_t *gil; /* set by crew_prepare */
  pthread_barrier_t start;
};

/* Creates the shared GIL. These two exit with a message if the system refuses a resource. */
void crew_prepare(struct crew *crew, const convoy_gil_options_t *options);

/* Returns the seconds from the start until the last thread is done. An interrupt ends it early. */
double crew_run(struct crew *crew, const convoy_gil_options_t *options);

void crew_finish(struct crew *crew);

/* All three steps. */
double crew_time(struct crew *crew, const convoy_gil_options_t *options);

/* Exits with a message if `err`, an errno of either sign, is not 0. */
void crew_require(int err);

#endif
