#include "lab/bench/lend_targets.h"

#include "common/program.h"
#include "lab/bench/bench.h"
#include "lab/bench/lock.h"
#include "lab/bench/scoreboard.h"
#include "lab/run/kernel.h"
#include "lab/run/trial.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#define RPS "rps"
#define WORK "spinner_work_per_s"
#define P99 "latency_us.p99"
#define IDLE_TIME (200 * MS)

static const struct target {
  const char *what;
  const char *scenario, *figure;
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
    {"Two spinners: Jain's index", "two", "spinner_fairness", NULL, NULL, AT_LEAST, 0.95},
    {"Four spinners: Jain's index", "four", "spinner_fairness", NULL, NULL, AT_LEAST, 0.95},
    {"Eight spinners: Jain's index", "eight", "spinner_fairness", NULL, NULL, AT_LEAST, 0.95},
    {"server-one-cpu: RPS over priority's", "server-one-cpu", RPS, "server-one-cpu", "priority",
     AT_LEAST, 0.9},
    {"all-one-cpu: RPS over priority's", "one-cpu", RPS, "one-cpu", "priority", AT_LEAST, 0.9},
    {"Spinners alone: work over cpython's", "alone", WORK, "alone", "cpython", AT_LEAST, 0.98},
    {"Chatty: RPS over that with two plain spinners", "chatty", RPS, "two", "lend", AT_LEAST, 0.5},
    {"64 connections: the spinner's share of the time", "heavy", "spinner_hold_share", NULL, NULL,
     AT_LEAST, 0.25},
};

static double time_pair(void *context, size_t index) {
  (void)context;
  return bench_uncontended_pair_ns(index == 0 ? "cpython" : "lend", 1000000);
}

/* The share of a CPU that a server uses once its one connection has gone quiet. */
static double idle_cpu(const json_t *result) {
  struct subject subject = {.server = json_array_get(field_at(result, "servers"), 0),
                            .setup = setup_default(),
                            .timeout = 10 * SECOND};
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
    used = kernel_describe(NULL, &samples[0], &samples[1], IDLE_TIME);
    kernel_sample_free(&samples[0]);
    kernel_sample_free(&samples[1]);
  }
  if (fd >= 0)
    close(fd);
  subject_stop(&subject);
  return used;
}

/* Round by round, since the machine's speed drifts less within a round than between them. */
static double median_ratio(const json_t *cell, const json_t *base, const char *figure) {
  const json_t *runs[] = {field_at(cell, "runs"), field_at(base, "runs")};
  size_t counts[] = {json_array_size(runs[0]), json_array_size(runs[1])};
  size_t count = counts[0] < counts[1] ? counts[0] : counts[1];
  double *ratios = must_allocate(count, sizeof *ratios);
  for (size_t back = 1; back <= count; back++) /* the last rounds are those that all cells share */
    ratios[back - 1] = field_number(json_array_get(runs[0], counts[0] - back), figure) /
                       field_number(json_array_get(runs[1], counts[1] - back), figure);
  double median = spread_of(ratios, count).median;
  free(ratios);
  return median;
}

void scoreboard_add_lend_targets(json_t *result) {
  json_t *table = table_add_targets(field_at(result, "tables"), "The targets of lend");
  for (const struct target *target = targets; target < targets + COUNT_OF(targets); target++) {
    const json_t *cell = scoreboard_cell(result, target->scenario, "lend");
    double value =
        target->base_scenario
            ? median_ratio(cell,
                           scoreboard_cell(result, target->base_scenario, target->base_policy),
                           target->figure)
            : field_number(cell, target->figure);
    table_add_target(table, target->what, value, target->bound, target->limit);
  }

  const json_t *heavy_runs = field_at(scoreboard_cell(result, "heavy", "lend"), "runs");
  table_add_target(table, "64 connections: requests of the least served, in a run",
                   spread_at(heavy_runs, "fewest_connection_requests").low, AT_LEAST, 1);
  const json_t *chatty = scoreboard_cell(result, "chatty", "lend");
  double chatty_work = field_number(chatty, "chatty_work_per_s");
  table_add_target(table, "Chatty: its work over the plain spinner's",
                   chatty_work / (field_number(chatty, WORK) - chatty_work), AT_MOST, 1.5);
  struct spread *pairs = bench_interleave("uncontended", 2, 5, time_pair, NULL);
  table_add_target(table, "Uncontended release and acquire: speed over cpython's",
                   pairs[0].median / pairs[1].median, AT_LEAST, 2);
  free(pairs);
  table_add_target(table, "Idle: share of a CPU", interrupted() ? NAN : idle_cpu(result), AT_MOST,
                   0);
  table_add_note(table, "A ratio is the median of the ratios in each round of runs.");
}
