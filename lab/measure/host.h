/* What took CPU time away from a run: other processes, interrupts, the hypervisor and a quota. */
#ifndef LAB_MEASURE_HOST_H
#define LAB_MEASURE_HOST_H

#include "lab/measure/quota.h"
#include "lab/result/run.h"

#include <sched.h>

/* Seconds since boot, over the allowed CPUs. Quick to read, whatever the number of threads. */
struct host_sample {
  int64_t time;
  int cpus;
  double idle_s, steal_s, interrupt_s;
  bool interrupts_apart; /* their time is not also counted to the thread that they interrupt */
  double own_cpu_s;      /* of this process */
  struct throttling throttling;
};

void host_sample(struct host_sample *sample);

/* The part of that which comes from the text of /proc/stat. */
void host_read_stat(struct host_sample *sample, FILE *stat, const cpu_set_t *cpus);

/* Sets what the host and a quota took from a run.
 * `server_cpus` is how many CPUs the server kept busy, or NaN. */
void host_describe(struct run *run, const struct host_sample *before,
                   const struct host_sample *after, double server_cpus);

#endif
