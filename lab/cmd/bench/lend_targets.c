#include "lab/cmd/bench/lend_targets.h"

#include "common/program.h"
#include "lab/cmd/bench/bench.h"
#include "lab/cmd/bench/lock.h"
#include "lab/cmd/bench/scoreboard.h"
#include "lab/measure/kernel.h"
#include "lab/measure/trial.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#define RPS RUN_FIGURE(rps)
#define WORK RUN_MEASURE(spinner_work_per_s)
#define P99 RUN_MEASURE(latency_us.p99)
#define IDLE_TIME (200 * MS)

static const struct target {
  const char *what;
  const char *scenario;
  run_figure figure;
  const char *base_scenario, *base_policy; /* NULL for a figure that stands alone */
  enum bound bound;
  double limit;
} targets[] = {
    {"One spinner: RPS over none's", "one", RPS, "one", "none", AT_LEAST, 0.9},
    {"One spinner: work over none's", "one", WORK, "one", "none", AT_LEAST, 0.9},
    {"One spinner: p99 over none's", "one", P99, "one", "none", AT_MOST, 2},
    {"One spinner, free: RPS over none's", "free", RPS, "free", "none", AT_LEAST, 0.9},
    {"One spinner, free: work over none's", "free", WORK, "free", "none", AT_LEAST, 0.9},
    {"One spinner, free: p99 over none's", "free", P99, "free", "none", AT_MOST, 2},
    {"Two spinners: RPS over that with one", "two", RPS, "one", "lend", AT_LEAST, 0.8},
    {"Four spinners: RPS over that with one", "four", RPS, "one", "lend", AT_LEAST, 0.8},
    {"Eight spinners: RPS over that with one", "eight", RPS, "one", "lend", AT_LEAST, 0.8},
    {"Two spinners: Jain's index", "two", RUN_MEASURE(spinner_fairness), NULL, NULL, AT_LEAST,
     0.95},
    {"Four spinners: Jain's index", "four", RUN_MEASURE(spinner_fairness), NULL, NULL, AT_LEAST,
     0.95},
    {"Eight spinners: Jain's index", "eight", RUN_MEASURE(spinner_fairness), NULL, NULL, AT_LEAST,
     0.95},
    {"server-one-cpu: RPS over priority's", "server-one-cpu", RPS, "server-one-cpu", "priority",
     AT_LEAST, 0.9},
    {"all-one-cpu: RPS over priority's", "one-cpu", RPS, "one-cpu", "priority", AT_LEAST, 0.9},
    {"Spinners alone: work over cpython's", "alone", WORK, "alone", "cpython", AT_LEAST, 0.98},
    {"Chatty: RPS over that with two plain spinners", "chatty", RPS, "two", "lend", AT_LEAST, 0.5},
    {"64 connections: the spinner's share of the time", "heavy", RUN_MEASURE(spinner_hold_share),
     NULL, NULL, AT_LEAST, 0.25},
};

static double time_pair(void *context, size_t index) {
  (void)context;
  return bench_uncontended_pair_ns(index == 0 ? "cpython" : "lend", 1000000);
}

/* The share of a CPU that a server uses once its one connection has gone quiet. */
static double idle_cpu(void) {
  struct subject subject = {
      .server = server_convoy(), .setup = setup_default(), .timeout = 10 * SECOND};
  struct error error;
  struct endpoint endpoint;
  struct kernel_sample samples[2] = {0};
  setup_set(&subject.setup, "policy", "lend");
  int fd = subject_start(&subject, &error) == 0
               ? address_connect(&subject.address, &endpoint, &error)
               : -1;
  double used = NAN;
  if (fd >= 0 && send(fd, "x", 1, MSG_NOSIGNAL) == 1 && sleep_until(clock_now() + IDLE_TIME / 4)) {
    kernel_read_group(&samples[0], subject.child.group);
    sleep_until(clock_now() + IDLE_TIME);
    kernel_read_group(&samples[1], subject.child.group);
    struct kernel_usage usage;
    used = kernel_describe(&usage, &samples[0], &samples[1], IDLE_TIME);
    kernel_sample_free(&samples[0]);
    kernel_sample_free(&samples[1]);
  }
  if (fd >= 0)
    close(fd);
  subject_stop(&subject);
  return used;
}

/* Round by round, since the machine's speed drifts less within a round than between them. */
static double median_ratio(const struct cell *cell, const struct cell *base, run_figure figure) {
  size_t count = cell->run_count < base->run_count ? cell->run_count : base->run_count;
  double *ratios = must_allocate(count, sizeof *ratios);
  for (size_t back = 1; back <= count; back++) /* the last rounds are those that all cells share */
    ratios[back - 1] = run_get(&cell->runs[cell->run_count - back], figure) /
                       run_get(&base->runs[base->run_count - back], figure);
  double median = spread_of(ratios, count).median;
  free(ratios);
  return median;
}

void scoreboard_add_lend_targets(struct result *result) {
  json_t *table = table_add_targets(result_tables(result), "lend, case by case");
  for (const struct target *target = targets; target < targets + COUNT_OF(targets); target++) {
    const struct cell *cell = scoreboard_cell(result, target->scenario, "lend");
    double value =
        target->base_scenario
            ? median_ratio(cell,
                           scoreboard_cell(result, target->base_scenario, target->base_policy),
                           target->figure)
            : cell_spread(cell, target->figure).median;
    table_add_target(table, target->what, value, target->bound, target->limit);
  }

  const struct cell *heavy = scoreboard_cell(result, "heavy", "lend");
  table_add_target(table, "64 connections: requests of the least served, in a run",
                   cell_spread(heavy, RUN_FIGURE(fewest_connection_requests)).low, AT_LEAST, 1);
  const struct cell *chatty = scoreboard_cell(result, "chatty", "lend");
  double chatty_work = chatty->measures.chatty_work_per_s;
  table_add_target(table, "Chatty: its work over the plain spinner's",
                   chatty_work / (chatty->measures.spinner_work_per_s - chatty_work), AT_MOST, 1.5);
  struct spread *pairs = bench_interleave("uncontended", 2, 5, time_pair, NULL);
  table_add_target(table, "Uncontended release and acquire: speed over cpython's",
                   pairs[0].median / pairs[1].median, AT_LEAST, 2);
  free(pairs);
  table_add_target(table, "Idle: share of a CPU", interrupted() ? NAN : idle_cpu(), AT_MOST, 0);
  table_add_note(table, "A ratio is the median of the ratios in each round of runs.");
}
