/* What the kernel says about a run's threads: where they could go, how they moved, and their CPU
 * time. It works for any server.
 *
 * Threads are read one by one, which in a crowd takes time that is no part of the window. So each
 * reading has its own time, and what a thread did between its two is scaled to the window. */
#ifndef LAB_MEASURE_KERNEL_H
#define LAB_MEASURE_KERNEL_H

#include "lab/result/run.h"

#include <sched.h>
#include <sys/types.h>

enum kernel_role { KERNEL_IO, KERNEL_SPINNER, KERNEL_OTHER, KERNEL_LOAD, KERNEL_ROLES };
enum kernel_counter {
  KERNEL_CPU_S,
  KERNEL_MIGRATIONS,
  KERNEL_VOLUNTARY,
  KERNEL_INVOLUNTARY,
  KERNEL_COUNTERS
};

struct kernel_thread {
  pid_t id, process;
  enum kernel_role role;
  int64_t time;
  double counters[KERNEL_COUNTERS]; /* NaN for what this kernel does not tell */
};

/* A zeroed one is empty. */
struct kernel_sample {
  struct kernel_thread *threads;
  size_t count, room;
  cpu_set_t cpus[KERNEL_ROLES];
};

/* Adds every thread in `group` but its leader's, unless the sample has it from kernel_read_few. */
void kernel_read_group(struct kernel_sample *sample, pid_t group);

/* Quick, for right at a window's edge: reads anew those threads of `known` whose role has only a
 * few, and our thread `load` unless that is 0. `known` may be the sample itself. */
void kernel_read_few(struct kernel_sample *sample, const struct kernel_sample *known, pid_t load);

void kernel_sample_free(struct kernel_sample *sample);

/* Sets the usage of each role that has threads, for a window of that length. Returns how many CPUs
 * the server kept busy, or NaN. Reorders `before`. */
double kernel_describe(struct kernel_usage *usage, struct kernel_sample *before,
                       const struct kernel_sample *after, int64_t window);

#endif
