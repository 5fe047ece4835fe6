/* One measurement of a cell. A figure that is not known is NaN. */
#ifndef LAB_RESULT_RUN_H
#define LAB_RESULT_RUN_H

#include "common/latency.h"

#include <sched.h>

/* What a run and a cell both have. */
struct measures {
  double requests;
  struct latency latency_us;
  unsigned rough_percentiles; /* a bit for each */
  double waits_per_request, mean_wait_us, longest_wait_us;
  double asker_won_share, io_asker_won_share;
  double switches_per_s, failed_wakeups_per_s;
  double spinner_work_per_s, chatty_work_per_s, spinner_hold_share;
  double spinner_releases_per_request;
  double spinner_fairness, connection_fairness;
  double slack_us;
  double beside_rps;
};

/* What the kernel says of the threads of one role. */
struct role_usage {
  double threads;
  cpu_set_t cpus;
  double cpu_s, migrations, voluntary_switches, involuntary_switches;
  double span_s;
};

struct kernel_usage {
  struct role_usage io, spinner, other, load;
};

/* It owns nothing, and may be copied. */
struct run {
  double rps, elapsed_s, unanswered;
  struct measures measures;
  double counters_span_s, fewest_connection_requests;
  bool throttled;
  double throttled_s;

  /* A run from the live screen has none of these. */
  struct kernel_usage kernel;
  double other_cpus, steal_cpus, interrupt_cpus;
  double order, sitting;
};

extern const struct member measures_members[];
#define MEASURE_PATH(path) MEMBER_PATH(struct measures, path)

/* One of a run's numbers, as an argument. */
typedef size_t run_figure;
#define RUN_FIGURE(path) offsetof(struct run, path)
#define RUN_MEASURE(path) offsetof(struct run, measures.path)

static inline double run_get(const struct run *run, run_figure figure) {
  return *(const double *)(const void *)((const char *)run + figure);
}

/* With no figure at all. */
struct run run_blank(void);

struct run run_from_json(const json_t *json);
json_t *run_to_json(const struct run *run);

#endif
