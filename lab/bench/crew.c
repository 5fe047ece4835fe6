#include "lab/bench/crew.h"

#include "common/cpus.h"
#include "common/program.h"

#include <stdlib.h>
#include <string.h>

void crew_require(int err) {
  if (err) {
    complain("cannot set up the benchmark's threads: %s", strerror(abs(err)));
    exit(EXIT_FAILED);
  }
}

void crew_prepare(struct crew *crew, const convoy_gil_options_t *options) {
  crew_require(convoy_gil_create(&crew->gil, options));
}

void crew_finish(struct crew *crew) {
  convoy_gil_destroy(crew->gil);
}

static void *member_main(void *arg) {
  struct crew_member *member = arg;
  pthread_barrier_wait(&member->crew->start);
  member->began = clock_now();
  if (convoy_gil_acquire(member->thread) == 0 && member->crew->body(member) == 0)
    convoy_gil_release(member->thread);
  member->ended = clock_now();
  return NULL;
}

static cpu_set_t cpus_for(const struct crew_member *member) {
  cpu_set_t cpus = *cpus_allowed();
  int64_t place = member->index % CPU_COUNT(&cpus);
  for (size_t cpu = 0; cpu < CPU_SETSIZE && member->crew->apart; cpu++)
    if (CPU_ISSET(cpu, &cpus) && place-- != 0)
      CPU_CLR(cpu, &cpus);
  return cpus;
}

/* Joins in steps, to shut the locks down if a signal comes. */
static void join(struct crew_member *members, int64_t size, int64_t index) {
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

double crew_run(struct crew *crew, const convoy_gil_options_t *options) {
  struct crew_member *members = must_allocate((size_t)crew->size, sizeof *members);
  pthread_barrier_init(&crew->start, NULL, (unsigned)crew->size);
  for (int64_t i = 0; i < crew->size; i++) {
    struct crew_member *member = &members[i];
    *member = (struct crew_member){.crew = crew, .index = i, .gil = crew->gil};
    if (crew->lock_each)
      crew_require(convoy_gil_create(&member->gil, options));
    crew_require(convoy_gil_attach(member->gil, &member->thread));
    cpu_set_t cpus = cpus_for(member);
    crew_require(thread_start(&member->pthread, &cpus, member_main, member));
  }
  for (int64_t i = 0; i < crew->size; i++)
    join(members, crew->size, i);

  int64_t began = INT64_MAX;
  int64_t ended = 0;
  for (int64_t i = 0; i < crew->size; i++) {
    began = min64(began, members[i].began);
    ended = max64(ended, members[i].ended);
    convoy_gil_detach(members[i].thread);
    if (crew->lock_each)
      convoy_gil_destroy(members[i].gil);
  }
  pthread_barrier_destroy(&crew->start);
  free(members);
  return to_seconds(ended - began);
}

double crew_time(struct crew *crew, const convoy_gil_options_t *options) {
  crew_prepare(crew, options);
  double seconds = crew_run(crew, options);
  crew_finish(crew);
  return seconds;
}
