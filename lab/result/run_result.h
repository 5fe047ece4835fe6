/* The result of `convoy run`, `convoy top` and a watched block. docs/reference.md says what each
 * field means, and a member's name is that of its field. A text that a file lacks is "". */
#ifndef LAB_RESULT_RUN_RESULT_H
#define LAB_RESULT_RUN_RESULT_H

#include "common/record.h"
#include "probe/count/counters.h"

/* A line of code. There is none if it has no file. */
struct run_code {
  char *file, *function, *qualname, *path;
  double line, first_line;
  bool own;
};

/* Of a thread's waits, or of its holds. */
struct run_site {
  struct run_code code, called_from;
  double share, longest_hold_s;
  bool interrupted;
};

/* Of the blame. */
struct run_line {
  struct run_code code, call, outer;
  char *within;
  double wait_s;
  bool gc, interrupted;
};

struct run_stack {
  char *frames;
  double wait_s;
  bool cut, gc, interrupted;
};

typedef LIST_OF(struct run_site) run_sites;
typedef LIST_OF(struct run_line) run_lines;
typedef LIST_OF(struct run_stack) run_stacks;
typedef LIST_OF(double) run_steps;

struct run_thread {
  char *name, *role;
  double tid, folded, elapsed_s;
  double acquisitions, waits, wait_s, longest_wait_s, p50_wait_s, p99_wait_s;
  double hold_s, longest_hold_s, released_s;
  double forced_drops, drop_requests, drop_requests_won, failed_wakeups;
#define DECLARE(name, key, unit) double key;
  THREAD_COUNTERS(DECLARE)
#undef DECLARE
  run_sites waits_at, holds_at;
  size_t pooled; /* not in the file: how many threads a report has summed in this one, or 0 */
};

struct run_stall {
  double at_s, wait_s, waiter_tid, holder_tid;
  char *waiter, *holder, *cause;
  struct run_code code;
  bool gc;
};

struct run_cause {
  char *cause, *lost_to;
  double lost_s;
};

struct run_process {
  double pid, folded;
  char *python, *command, *verdict, *reason, *lost_to, *lend, *sampled_because, *no_lines_because;
  bool free_threaded, sampled, still_running, lend_at_end;
  double lost_s, no_cpu_wait_s, elapsed_s, interval_us, gils, dropped_samples;
  LIST_OF(struct run_cause) causes;
  LIST_OF(struct run_stall) stalls;
  LIST_OF(struct run_thread) threads;
  run_lines holders, waiters;
  struct run_flames {
    run_stacks holders, waiters;
  } stacks;
};

struct run_period {
  char *lend, *verdict, *waits_of;
  double elapsed_s, waits, mean_wait_s, p99_wait_s, computing_s;
};

struct run_result {
  double format_version, io_share, stall_s, exit_status, signal;
  char *convoy_version, *source, *policy, *verdict, *reason;
  LIST_OF(char *) command;
  bool where;
  struct run_misses {
    double processes, threads, gils, samples, traces;
  } missed;
  LIST_OF(struct run_process) processes;
  LIST_OF(struct run_period) periods;
  struct run_history {
    double step_s;
    run_steps wait_s, convoy_wait_s, overdue_wait_s;
  } history;
  LIST_OF(struct run_code) frames;
};

/* For record.h. */
extern const struct member run_result_members[], run_thread_members[], run_miss_members[],
    run_period_members[];

static inline bool run_code_is_known(const struct run_code *code) {
  return *code->file != '\0';
}

/* With its class, as in "Csv.run", and without any function around it. */
const char *function_label(const char *function, const char *qualname);

#endif
