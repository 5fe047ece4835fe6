#include "lab/cmd/bench/timed_threads.h"

#include "common/cpus.h"
#include "common/program.h"

#include <stdlib.h>
#include <string.h>

void timed_threads_require(int err) {
  if (err) {
    complain("cannot set up the benchmark's threads: %s", strerror(abs(err)));
    exit(EXIT_FAILED);
  }
}

void timed_threads_prepare(struct timed_threads *threads, const convoy_gil_options_t *options) {
  timed_threads_require(convoy_gil_create(&threads->gil, options));
}

void timed_threads_finish(struct timed_threads *threads) {
  convoy_gil_destroy(threads->gil);
}

static void *member_main(void *arg) {
  struct timed_thread *member = arg;
  pthread_barrier_wait(&member->threads->start);
  member->began = clock_now();
  if (convoy_gil_acquire(member->thread) == 0 && member->threads->body(member) == 0)
    convoy_gil_release(member->thread);
  member->ended = clock_now();
  return NULL;
}

static cpu_set_t cpus_for(const struct timed_thread *member) {
  cpu_set_t cpus = *cpus_allowed();
  int64_t place = member->index % CPU_COUNT(&cpus);
  for (size_t cpu = 0; cpu < CPU_SETSIZE && member->threads->apart; cpu++)
    if (CPU_ISSET(cpu, &cpus) && place-- != 0)
      CPU_CLR(cpu, &cpus);
  return cpus;
}

/* Joins in steps, to shut the locks down if a signal comes. */
static void join(struct timed_thread *members, int64_t size, int64_t index) {
  for (;;) {
    struct timespec limit;
    clock_gettime(CLOCK_REALTIME, &limit);
    limit = to_timespec(limit.tv_sec * SECOND + limit.tv_nsec + 200 * MS);
    if (pthread_timedjoin_np(members[index].pthread, NULL, &limit) == 0)
      return;
    for (int64_t i = 0; i < size && interrupted(); i++)
      convoy_gil_shutdown(members[i].gil);
  }
}

double timed_threads_run(struct timed_threads *threads, const convoy_gil_options_t *options) {
  struct timed_thread *members = must_allocate((size_t)threads->size, sizeof *members);
  pthread_barrier_init(&threads->start, NULL, (unsigned)threads->size);
  for (int64_t i = 0; i < threads->size; i++) {
    struct timed_thread *member = &members[i];
    *member = (struct timed_thread){.threads = threads, .index = i, .gil = threads->gil};
    if (threads->lock_each)
      timed_threads_require(convoy_gil_create(&member->gil, options));
    timed_threads_require(convoy_gil_attach(member->gil, &member->thread));
    cpu_set_t cpus = cpus_for(member);
    timed_threads_require(thread_start(&member->pthread, &cpus, member_main, member));
  }
  for (int64_t i = 0; i < threads->size; i++)
    join(members, threads->size, i);

  int64_t began = INT64_MAX;
  int64_t ended = 0;
  for (int64_t i = 0; i < threads->size; i++) {
    began = min64(began, members[i].began);
    ended = max64(ended, members[i].ended);
    convoy_gil_detach(members[i].thread);
    if (threads->lock_each)
      convoy_gil_destroy(members[i].gil);
  }
  pthread_barrier_destroy(&threads->start);
  free(members);
  return to_seconds(ended - began);
}

double timed_threads_time(struct timed_threads *threads, const convoy_gil_options_t *options) {
  timed_threads_prepare(threads, options);
  double seconds = timed_threads_run(threads, options);
  timed_threads_finish(threads);
  return seconds;
}
