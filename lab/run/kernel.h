/* What the kernel says about a run: where the threads could go, how they moved, and who else was
 * using the CPUs. It works for any server. */
#ifndef LAB_RUN_KERNEL_H
#define LAB_RUN_KERNEL_H

#include "common/json.h"

#include <sched.h>
#include <sys/types.h>

enum { KERNEL_IO, KERNEL_SPINNER, KERNEL_OTHER, KERNEL_LOAD, KERNEL_ROLES };

/* Sums over a role's threads; NaN for what this kernel does not tell. */
struct kernel_role {
  int threads;
  cpu_set_t cpus;
  double cpu_s, migrations, voluntary, involuntary;
};

struct kernel_sample {
  int64_t time;
  double idle_s;    /* of the allowed CPUs */
  double own_cpu_s; /* of this process */
  struct kernel_role roles[KERNEL_ROLES];
};

/* Reads every process in `group` but its leader, and our thread `load_thread` unless that is 0. */
void kernel_sample(struct kernel_sample *sample, pid_t group, pid_t load_thread);

/* Adds "kernel" and "other_cpus" to a run. */
void kernel_describe(json_t *run, const struct kernel_sample *before,
                     const struct kernel_sample *after);

#endif
