#include "lab/cmd/bench/race.h"

#include "common/program.h"
#include "common/work.h"
#include "lab/cmd/bench/timed_threads.h"

#include <stdatomic.h>
#include <stdlib.h>

static const struct flag flags[] = {
    BENCH_RUNS("3"),
    {"count", FLAG_COUNT, BENCH_AT(count), "1M", "Increments by each thread", 1,
     .max = 1000000000000},
    {"threads", FLAG_COUNT, BENCH_AT(threads), "4", "Threads", 1, MAX_TIMED_THREADS, .letter = 't'},
    {"policy", FLAG_CHOICE, BENCH_AT(policy), "cpython", "The GIL",
     .choice = convoy_gil_policy_name},
    {"interval", FLAG_DURATION, BENCH_AT(interval), "5ms", "Its switch interval",
     CONVOY_GIL_MIN_INTERVAL_NS, .max = CONVOY_GIL_MAX_INTERVAL_NS},
    {0},
};

struct job {
  const struct bench_options *options;
  convoy_rlock_t *rlock; /* NULL to go without */
  /* Atomic only so that the race is defined behaviour under "none" too. Relaxed loads and stores
   * are plain ones, and do not make the increment atomic. */
  _Atomic int64_t counter;
};

static int end_bytecode(convoy_gil_thread_t *thread, uint64_t *state) {
  *state = work_unit(*state);
  return convoy_gil_checkpoint(thread);
}

static int increment(struct job *job, convoy_gil_thread_t *thread, uint64_t *state) {
  int64_t value = atomic_load_explicit(&job->counter, memory_order_relaxed);
  int err = end_bytecode(thread, state);
  value++;
  if (err || (err = end_bytecode(thread, state)))
    return err;
  atomic_store_explicit(&job->counter, value, memory_order_relaxed);
  return 0;
}

static int bump(struct timed_thread *member) {
  struct job *job = member->threads->shared;
  convoy_gil_thread_t *thread = member->thread;
  uint64_t state = WORK_SEED;
  for (int64_t left = job->options->count; left > 0; left--) {
    int err = job->rlock ? convoy_rlock_acquire(job->rlock, thread) : 0;
    if (err || (err = increment(job, thread, &state)))
      return err;
    if (job->rlock)
      convoy_rlock_release(job->rlock, thread);
    if ((err = end_bytecode(thread, &state)))
      return err;
  }
  return 0;
}

static double count_lost(void *context, size_t guarded) {
  struct job *job = context;
  const struct bench_options *options = job->options;
  const convoy_gil_options_t lock = {.policy = convoy_gil_policy_name((size_t)options->policy),
                                     .interval_ns = (uint64_t)options->interval};
  struct timed_threads threads = {.size = options->threads, .body = bump, .shared = job};
  timed_threads_prepare(&threads, &lock);
  job->counter = 0;
  job->rlock = NULL;
  if (guarded)
    timed_threads_require(convoy_rlock_create(threads.gil, &job->rlock));
  timed_threads_run(&threads, &lock);
  convoy_rlock_destroy(job->rlock);
  timed_threads_finish(&threads);
  return (double)(options->count * options->threads - job->counter);
}

static int run(struct result *result, const struct bench_options *options) {
  static const struct column columns[] = {
      {"guard", "Guarded by", "text"},    {"expected", "Increments", "count"},
      {"lost.median", "Lost", "count"},   {"lost", "Range", "range"},
      {"lost_share", "Share", "percent"}, {0}};
  struct job job = {.options = options};
  struct spread *lost = bench_interleave("race", 2, options->runs, count_lost, &job);
  json_t *table =
      table_add(result_tables(result), "race",
                text_of("Lost updates: %d threads add to one counter under %s",
                        (int)options->threads, convoy_gil_policy_name((size_t)options->policy))
                    .s,
                columns);
  for (size_t guarded = 0; guarded < 2; guarded++) {
    json_t *row = table_add_row(table);
    field_put_text(row, "guard", guarded ? "the re-entrant lock" : "the GIL alone");
    field_put_count(row, "expected", options->count * options->threads);
    json_object_set_new(row, "lost", spread_to_json(lost[guarded]));
    field_put_number(row, "lost_share",
                     lost[guarded].median / (double)(options->count * options->threads));
  }
  table_add_note(table,
                 "A thread that loses the GIL between its load and its store later writes back a "
                 "stale value, and undoes all that the others did meanwhile.");
  bool broken = lost[1].high > 0;
  free(lost);
  return broken ? report_failure(&(struct error){"updates were lost under the re-entrant lock"})
                : EXIT_DONE;
}

const struct benchmark bench_race = {
    "race", "Updates lost despite the GIL, and kept under the re-entrant lock", flags, run};
