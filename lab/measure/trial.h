/* One run: a fresh server, a warm-up, and one window in which everything is measured. */
#ifndef LAB_MEASURE_TRIAL_H
#define LAB_MEASURE_TRIAL_H

#include "lab/measure/subject.h"
#include "lab/result/run.h"
#include "loadgen/load.h"

/* A window without a fixed length lasts until it has both of these, or reaches max_duration. */
#define TRIAL_MIN_DURATION (200 * MS)
#define TRIAL_ENOUGH_REQUESTS 25

struct timing {
  int64_t runs;     /* 0 for the command to choose, before it plans */
  int64_t duration; /* 0 to adapt */
  int64_t max_duration;
  int64_t warmup;
  int64_t timeout;
};

extern const struct flag timing_flags[];

/* The defaults, with a fixed number and length of runs. */
struct timing timing_fixed(int64_t runs, int64_t duration);

/* Starts the load that the subject's setup asks for, in its place. */
int trial_start_load(const struct subject *subject, struct load **load, struct error *error);

/* The part of a run that the load generator knows. */
struct run trial_describe_load(const struct setup *setup, const struct load_window *window,
                               const struct load_state *state);

/* Starts and stops the subject. Returns -1, with a blank run, if it failed or was interrupted. A
 * run that was suspended is measured again. */
int trial_run(struct subject *subject, const struct timing *timing, struct run *run,
              struct error *error);

/* Starts and stops a server with two paths, and fails unless each gives a good reply. */
int trial_check_paths(struct subject *subject, struct error *error);

/* Describes a Python server under the probe, and fails unless it gets through a run under lend. */
int trial_check_python(struct server_spec *server, const char *executable, struct error *error);

/* As trial_run, for convoy-server, but returns the trace of the run's last moments. */
json_t *trial_trace(struct subject *subject, const struct timing *timing, struct error *error);

#endif
