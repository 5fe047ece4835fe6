/* One case of `convoy bench python`: the same server and load, with each cure in turn. */
#ifndef LAB_CMD_BENCH_CONTEST_H
#define LAB_CMD_BENCH_CONTEST_H

#include "lab/cmd/bench/bench.h"
#include "lab/measure/subject.h"

/* In the order of a round, so that lend runs next to both that it is held against. */
enum contender { NO_SPINNER, LEND, STOCK, AT_100_US, AT_1_MS, AT_10_US, AT_1_US, CONTENDERS };

/* Medians over the rounds. A ratio is taken within each. */
struct standing {
  double rps, p50_us, p99_us, fairness;
  double rps_ratio, p50_ratio, p99_ratio; /* over those with no spinner */
  double work_ratio, rps_over_stock;
};

struct contest {
  struct text name;
  struct subject subject; /* a stock interpreter, with the spinners */
  int64_t duration;
  enum contender last; /* that takes part */
  struct standing standings[CONTENDERS];
};

/* Fills in the standings, and adds a row for each to `table`. */
int contest_run(struct contest *contest, int64_t rounds, json_t *table, struct error *error);

#endif
