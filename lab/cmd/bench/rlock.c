#include "lab/cmd/bench/rlock.h"

#include "common/program.h"
#include "lab/cmd/bench/timed_threads.h"

#include <errno.h>
#include <stdlib.h>

#define PAIRS 5
#define BATCH 1024 /* patterns between looks at the clock */
/* A contended mutex can fall into a convoy, a thousand times slower. Such a run is cut short. */
#define PATIENCE_NS_A_PATTERN 500

/* + acquires, ? tries to, - releases, and . is a checkpoint. */
static const struct {
  const char *name;
  const char *steps;
} patterns[] = {{"in a row", "+-+-+.-+-+-"},
                {"nested", "+++++.-----"},
                {"mixed", "+-++-+.--+-"},
                {"non-blocking", "?-?-?.-?-?-"}};

static const struct flag flags[] = {
    BENCH_RUNS("5"),
    {"count", FLAG_COUNT, BENCH_AT(count), "2M", "Times through a pattern, in all", 1,
     .max = 1000000000000},
    {"threads", FLAG_COUNT, BENCH_AT(threads), "10", "Threads in the contended case", 2,
     MAX_TIMED_THREADS, .letter = 't'},
    {0},
};

struct job {
  const struct bench_options *options;
  size_t pattern;
  convoy_rlock_t *rlock;
  pthread_mutex_t mutex;
  int64_t deadline;
  _Atomic int64_t played;
};

/* As a lock type in an interpreter has to: never block while holding the GIL. */
static int mutex_acquire(struct job *job, convoy_gil_thread_t *thread) {
  if (pthread_mutex_trylock(&job->mutex) == 0)
    return 0;
  convoy_gil_release(thread);
  pthread_mutex_lock(&job->mutex);
  return convoy_gil_acquire(thread);
}

/* Inlined with constant arguments and unrolled, so that what is timed is the lock. */
static inline __attribute__((always_inline)) int play(struct job *job, convoy_gil_thread_t *thread,
                                                      const char *steps, bool fast) {
  bool refused = false;
  int err = 0;
#pragma GCC unroll 11
  for (int i = 0; i < 2 * PAIRS + 1; i++) {
    if (err)
      break;
    if (steps[i] == '+')
      err = fast ? convoy_rlock_acquire(job->rlock, thread) : mutex_acquire(job, thread);
    else if (steps[i] == '?')
      refused =
          fast ? convoy_rlock_try_acquire(job->rlock, thread) : pthread_mutex_trylock(&job->mutex);
    else if (steps[i] == '.')
      err = convoy_gil_checkpoint(thread);
    else if (!refused)
      (void)(fast ? convoy_rlock_release(job->rlock, thread) : pthread_mutex_unlock(&job->mutex));
  }
  return err;
}

static inline __attribute__((always_inline)) int repeat(struct timed_thread *member, bool fast) {
  struct job *job = member->threads->shared;
  convoy_gil_thread_t *thread = member->thread;
  int err = 0;
  int64_t left = max64(job->options->count / member->threads->size, 1);
  do {
    int64_t batch = min64(left, BATCH);
    for (int64_t i = 0; i < batch && !err; i++)
      err = job->pattern == 0   ? play(job, thread, patterns[0].steps, fast)
            : job->pattern == 1 ? play(job, thread, patterns[1].steps, fast)
            : job->pattern == 2 ? play(job, thread, patterns[2].steps, fast)
                                : play(job, thread, patterns[3].steps, fast);
    job->played += batch;
    left -= batch;
  } while (left > 0 && !err && clock_now() < job->deadline);
  while (err && !fast && pthread_mutex_unlock(&job->mutex) != EPERM)
    continue; /* cancelled in mid-pattern: let the others out */
  return err;
}

static int with_rlock(struct timed_thread *member) {
  return repeat(member, true);
}

static int with_mutex(struct timed_thread *member) {
  return repeat(member, false);
}

/* The cases: each pattern, alone and contended, with our lock and with the mutex. */
static double measure(void *context, size_t index) {
  struct job *job = context;
  job->pattern = index / 4;
  struct timed_threads threads = {.size = index & 2 ? job->options->threads : 1,
                                  .body = index & 1 ? with_mutex : with_rlock,
                                  .shared = job};
  timed_threads_prepare(&threads, NULL);
  timed_threads_require(convoy_rlock_create(threads.gil, &job->rlock));
  job->played = 0;
  job->deadline = clock_now() + job->options->count * PATIENCE_NS_A_PATTERN;
  double seconds = timed_threads_run(&threads, NULL);
  convoy_rlock_destroy(job->rlock);
  timed_threads_finish(&threads);
  return seconds * 1e9 / (double)(PAIRS * job->played);
}

static int run(struct result *result, const struct bench_options *options) {
  static const struct column columns[] = {{"pattern", "Pattern", "text"},
                                          {"threads", "Threads", "count"},
                                          {"rlock_ns.median", "Re-entrant lock", "ns"},
                                          {"mutex_ns.median", "pthread mutex", "ns"},
                                          {"speedup", "Speed-up", "ratio"},
                                          {0}};
  struct job job = {.options = options, .mutex = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP};
  struct spread *times =
      bench_interleave("rlock", 4 * COUNT_OF(patterns), options->runs, measure, &job);
  json_t *table =
      table_add(result_tables(result), "rlock", "An acquire and a release, by pattern", columns);
  for (size_t contended = 0; contended < 2; contended++) {
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
      const struct spread *pair = &times[4 * i + 2 * contended];
      json_t *row = table_add_row(table);
      field_put_text(row, "pattern", patterns[i].name);
      field_put_count(row, "threads", contended ? options->threads : 1);
      json_object_set_new(row, "rlock_ns", spread_to_json(pair[0]));
      json_object_set_new(row, "mutex_ns", spread_to_json(pair[1]));
      field_put_number(row, "speedup", pair[1].median / pair[0].median);
    }
  }
  table_add_note(table,
                 "The mutex is a recursive one, and the process has threads in every case. Medians "
                 "of %d runs.",
                 (int)options->runs);
  free(times);
  return EXIT_DONE;
}

const struct benchmark bench_rlock = {
    "rlock", "The fast re-entrant lock beside a recursive pthread mutex", flags, run};
