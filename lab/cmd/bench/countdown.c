#include "lab/cmd/bench/countdown.h"

#include "common/program.h"
#include "common/work.h"
#include "lab/cmd/bench/timed_threads.h"

#include <math.h>
#include <stdlib.h>

static const int64_t thread_counts[] = {1, 2, 4, 8};

static const struct {
  const char *lock;
  const char *policy; /* NULL for the one asked for */
  int64_t interval;
  bool lock_each;
} rows[] = {
    {"shared", NULL, 100 * MS, false}, {"shared", NULL, 10 * MS, false},
    {"shared", NULL, 5 * MS, false},   {"shared", NULL, MS, false},
    {"shared", NULL, 100 * US, false}, {"shared", NULL, 10 * US, false},
    {"shared", NULL, US, false},       {"one each", NULL, 0, true},
    {"none", "none", 0, false},
};

static const struct flag flags[] = {
    BENCH_RUNS("3"),
    {"count", FLAG_COUNT, BENCH_AT(count), "16M", "Units of work in all", 8, .max = 1000000000000},
    {"policy", FLAG_CHOICE, BENCH_AT(policy), "cpython", "The lock",
     .choice = convoy_gil_policy_name},
    {0},
};

static int count_down(struct timed_thread *member) {
  const struct bench_options *options = member->threads->shared;
  uint64_t state = WORK_SEED;
  for (int64_t left = options->count / member->threads->size; left > 0; left--) {
    state = work_unit(state);
    int err = convoy_gil_checkpoint(member->thread);
    if (err)
      return err;
  }
  return 0;
}

static double measure(void *context, size_t index) {
  const struct bench_options *options = context;
  size_t row = index / COUNT_OF(thread_counts);
  const convoy_gil_options_t lock = {
      .policy =
          rows[row].policy ? rows[row].policy : convoy_gil_policy_name((size_t)options->policy),
      .interval_ns = (uint64_t)rows[row].interval};
  struct timed_threads threads = {.size = thread_counts[index % COUNT_OF(thread_counts)],
                                  .lock_each = rows[row].lock_each,
                                  .body = count_down,
                                  .shared = context};
  return timed_threads_time(&threads, &lock);
}

static int run(struct result *result, const struct bench_options *options) {
  static const struct column columns[] = {{"lock", "Lock", "text"},
                                          {"interval_us", "Interval", "us"},
                                          {"threads_1.elapsed_s.median", "1 thread", "s"},
                                          {0}};
  const size_t width = COUNT_OF(thread_counts);
  struct spread *times = bench_interleave("countdown", COUNT_OF(rows) * width, options->runs,
                                          measure, (void *)options);
  json_t *table = table_add(result_tables(result), "countdown",
                            text_of("Countdown: %s units of work, split over threads",
                                    format_short((double)options->count).s)
                                .s,
                            columns);
  for (size_t i = 1; i < width; i++)
    table_add_column(table, text_of("threads_%d.relative_time", (int)thread_counts[i]).s,
                     text_of("%d threads", (int)thread_counts[i]).s, "ratio");
  for (size_t i = 0; i < COUNT_OF(rows); i++) {
    json_t *row = table_add_row(table);
    field_put_text(row, "lock", rows[i].lock);
    field_put_number(row, "interval_us", rows[i].interval ? (double)rows[i].interval / 1e3 : NAN);
    for (size_t j = 0; j < width; j++)
      json_object_set_new(row, text_of("threads_%d", (int)thread_counts[j]).s,
                          bench_timing_to_json(times[i * width + j], times[i * width]));
  }
  table_add_note(
      table,
      "Times are against one thread's, so below 1x is a speed-up. Policy %s; medians of %d runs.",
      convoy_gil_policy_name((size_t)options->policy), (int)options->runs);
  free(times);
  return EXIT_DONE;
}

const struct benchmark bench_countdown = {
    "countdown", "Fixed work over 1 to 8 threads, at each switch interval", flags, run};
