/* Threads that start together on one piece of work under a GIL, for the benchmarks. */
#ifndef LAB_CMD_BENCH_TIMED_THREADS_H
#define LAB_CMD_BENCH_TIMED_THREADS_H

#include "common/base.h"

#include <convoy/gil.h>
#include <pthread.h>

#define MAX_TIMED_THREADS 256

struct timed_thread {
  struct timed_threads *threads;
  int64_t index;
  convoy_gil_t *gil;
  convoy_gil_thread_t *thread;
  pthread_t pthread;
  int64_t began, ended;
};

struct timed_threads {
  int64_t size;
  bool lock_each; /* a GIL for each thread, instead of one for all */
  bool apart;     /* pin each thread to a CPU of its own, as far as there are any */
  /* Runs with the GIL. Returns 0 with it, or what a cancelled acquire or checkpoint returned. */
  int (*body)(struct timed_thread *member);
  void *shared;

  convoy_gil_t *gil; /* set by timed_threads_prepare */
  pthread_barrier_t start;
};

/* Creates the shared GIL. These two exit with a message if the system refuses a resource. */
void timed_threads_prepare(struct timed_threads *threads, const convoy_gil_options_t *options);

/* Returns the seconds from the start until the last thread is done. An interrupt ends it early. */
double timed_threads_run(struct timed_threads *threads, const convoy_gil_options_t *options);

void timed_threads_finish(struct timed_threads *threads);

/* All three steps. */
double timed_threads_time(struct timed_threads *threads, const convoy_gil_options_t *options);

/* Exits with a message if `err`, an errno of either sign, is not 0. */
void timed_threads_require(int err);

#endif
