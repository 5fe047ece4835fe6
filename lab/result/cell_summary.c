#include "lab/result/cell_summary.h"

#include <math.h>

#define SPREAD(path) cell_spread(cell, RUN_MEASURE(path))

static struct latency summarize_latency(const struct cell *cell) {
  return (struct latency){.min = SPREAD(latency_us.min).low,
                          .mean = SPREAD(latency_us.mean).median,
                          .p50 = SPREAD(latency_us.p50).median,
                          .p90 = SPREAD(latency_us.p90).median,
                          .p99 = SPREAD(latency_us.p99).median,
                          .p999 = SPREAD(latency_us.p999).median,
                          .max = SPREAD(latency_us.max).high};
}

/* The median of every number, but for a sum and a maximum. */
static struct measures summarize_measures(const struct cell *cell) {
  struct measures measures = {.latency_us = summarize_latency(cell)};
  for (const struct member *member = measures_members; member->name; member++)
    if (member->kind == MEMBER_NUMBER)
      *(double *)(void *)((char *)&measures + member->offset) =
          cell_spread(cell, RUN_FIGURE(measures) + member->offset).median;
  measures.longest_wait_us = SPREAD(longest_wait_us).high;
  measures.requests = 0;
  for (size_t i = 0; i < cell->run_count; i++)
    measures.requests += cell->runs[i].measures.requests;
  return measures;
}

static bool was_throttled(const struct cell *cell) {
  for (size_t i = 0; i < cell->run_count; i++)
    if (cell->runs[i].throttled)
      return true;
  return false;
}

/* Each connection may have one request in flight when the window ends. */
static bool fell_behind(const struct cell *cell) {
  double in_flight =
      (double)cell->setup.connections / cell_spread(cell, RUN_FIGURE(elapsed_s)).median;
  return cell->rps.median + in_flight < KEEPS_UP * (double)cell->setup.rate;
}

static void flag_if(struct cell *cell, enum cell_flag flag, bool applies) {
  cell->flags |= applies ? 1u << flag : 0;
}

void cell_summarize(struct cell *cell) {
  cell->rps = cell_spread(cell, RUN_FIGURE(rps));
  cell->measures = summarize_measures(cell);
  cell->flags = 0;
  flag_if(cell, CELL_UNSTABLE, cell->rps.high > UNSTABLE_RATIO * cell->rps.low);
  flag_if(cell, CELL_FEW, !isnan(cell->rps.median) && cell->measures.requests < FEW_REQUESTS);
  flag_if(cell, CELL_BUSY, cell_spread(cell, RUN_FIGURE(other_cpus)).median > BUSY_CPUS);
  flag_if(cell, CELL_STEAL, cell_spread(cell, RUN_FIGURE(steal_cpus)).median > STEAL_CPUS);
  flag_if(cell, CELL_THROTTLED, was_throttled(cell));
  flag_if(cell, CELL_BEHIND, fell_behind(cell));
  cell_complete(cell);
}

void cell_complete(struct cell *cell) {
  struct spread rps = cell_spread(cell, RUN_FIGURE(rps));
  cell->rps.ci_low = rps.ci_low;
  cell->rps.ci_high = rps.ci_high;
  flag_if(cell, CELL_WIDE, rps.ci_high > UNSTABLE_RATIO * rps.ci_low);
  cell->measures.rough_percentiles = percentiles_rough(SPREAD(requests).median);
}
