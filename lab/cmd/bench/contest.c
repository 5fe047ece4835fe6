#include "lab/cmd/bench/contest.h"

#include "common/program.h"
#include "common/terminal.h"
#include "lab/cmd/bench/distance.h"
#include "lab/measure/trial.h"

#include <math.h>
#include <stdlib.h>

static const struct {
  const char *name;
  const char *interval;
} contenders[CONTENDERS] = {[NO_SPINNER] = {"no spinner", "5ms"},
                            [LEND] = {"lend", "5ms"},
                            [STOCK] = {"stock", "5ms"},
                            [AT_1_MS] = {"1 ms", "1ms"},
                            [AT_100_US] = {"100 \u00b5s", "100us"},
                            [AT_10_US] = {"10 \u00b5s", "10us"},
                            [AT_1_US] = {"1 \u00b5s", "1us"}};

static const enum contender as_shown[] = {NO_SPINNER, STOCK,   AT_1_MS, AT_100_US,
                                          AT_10_US,   AT_1_US, LEND};

#define RPS RUN_FIGURE(rps)
#define P50 RUN_MEASURE(latency_us.p50)
#define P99 RUN_MEASURE(latency_us.p99)
#define WORK RUN_MEASURE(spinner_work_per_s)
#define FAIRNESS RUN_MEASURE(spinner_fairness)
#define SHARE RUN_MEASURE(spinner_hold_share)
#define REQUESTS RUN_MEASURE(requests)

struct round {
  struct run runs[CONTENDERS];
  double distance_ns; /* between the cores, after lend's run */
};

static int measure(const struct contest *contest, enum contender who, struct round *round,
                   struct error *error) {
  struct subject subject = contest->subject;
  setup_set(&subject.setup, "interval", contenders[who].interval);
  if (who == NO_SPINNER)
    subject.setup.settings.spinners = 0;
  if (who == LEND)
    setup_set(&subject.setup, "policy", "lend");
  struct timing timing = timing_fixed(1, contest->duration);
  bool done = (who != LEND || server_add_probe(&subject.server, error) == 0) &&
              trial_run(&subject, &timing, &round->runs[who], error) == 0;
  if (who == LEND)
    round->distance_ns = core_distance_ns();
  return done ? 0
              : fail_with(error, "%s, %s: %s", contest->name.s, contenders[who].name, error->text);
}

/* Of a contender's figure, over that of `base` unless that is CONTENDERS. */
static struct spread spread_over(const struct round *rounds, int64_t count, enum contender who,
                                 run_figure figure, enum contender base) {
  double *values = must_allocate((size_t)count, sizeof *values);
  for (int64_t i = 0; i < count; i++)
    values[i] = run_get(&rounds[i].runs[who], figure) /
                (base == CONTENDERS ? 1 : run_get(&rounds[i].runs[base], figure));
  struct spread spread = spread_of(values, (size_t)count);
  free(values);
  return spread;
}

static double median_distance(const struct round *rounds, int64_t count) {
  double *values = must_allocate((size_t)count, sizeof *values);
  for (int64_t i = 0; i < count; i++)
    values[i] = rounds[i].distance_ns;
  double median = spread_of(values, (size_t)count).median;
  free(values);
  return median;
}

static struct standing add_row(json_t *table, const struct round *rounds, int64_t count,
                               enum contender who, const char *name) {
  struct spread rps_ratio = spread_over(rounds, count, who, RPS, NO_SPINNER);
  struct spread work_ratio = spread_over(rounds, count, who, WORK, STOCK);
  const struct standing standing = {
      .rps = spread_over(rounds, count, who, RPS, CONTENDERS).median,
      .p50_us = spread_over(rounds, count, who, P50, CONTENDERS).median,
      .p99_us = spread_over(rounds, count, who, P99, CONTENDERS).median,
      .fairness = spread_over(rounds, count, who, FAIRNESS, CONTENDERS).median,
      .rps_ratio = rps_ratio.median,
      .p50_ratio = spread_over(rounds, count, who, P50, NO_SPINNER).median,
      .p99_ratio = spread_over(rounds, count, who, P99, NO_SPINNER).median,
      .work_ratio = work_ratio.median,
      .rps_over_stock = spread_over(rounds, count, who, RPS, STOCK).median,
  };
  json_t *row = table_add_row(table);
  field_put_text(row, "case", name);
  field_put_text(row, "contender", contenders[who].name);
  field_put_number(row, "rps", standing.rps);
  field_put_number(row, "p50_us", standing.p50_us);
  field_put_number(row, "p99_us", standing.p99_us);
  field_put_number(row, "spinner_fairness", standing.fairness);
  field_put_number(row, "latency_ratio_p50", standing.p50_ratio);
  field_put_number(row, "latency_ratio_p99", standing.p99_ratio);
  field_put_number(row, "rps_over_stock", standing.rps_over_stock);
  field_put_number(row, "core_distance_ns", who == LEND ? median_distance(rounds, count) : NAN);
  field_put_number(row, "spinner_hold_share",
                   spread_over(rounds, count, who, SHARE, CONTENDERS).median);
  if (who != NO_SPINNER)
    json_object_set_new(row, "rps_ratio", spread_to_json(rps_ratio));
  json_object_set_new(row, "work_ratio", spread_to_json(work_ratio));
  table_mark_rough(row,
                   percentiles_rough(spread_over(rounds, count, who, REQUESTS, CONTENDERS).median));
  return standing;
}

int contest_run(struct contest *contest, int64_t count, json_t *table, struct error *error) {
  struct round *rounds = must_allocate((size_t)count, sizeof *rounds);
  int status = 0;
  for (int64_t i = 0; i < count && status == 0; i++) {
    progress_show((double)i / (double)count, "%s", contest->name.s);
    for (enum contender who = 0; who <= contest->last && status == 0; who++)
      status = measure(contest, who, &rounds[i], error);
  }
  progress_clear();
  for (size_t i = 0; i < COUNT_OF(as_shown) && status == 0; i++)
    if (as_shown[i] <= contest->last)
      contest->standings[as_shown[i]] = add_row(table, rounds, count, as_shown[i], contest->name.s);
  free(rounds);
  return status;
}
