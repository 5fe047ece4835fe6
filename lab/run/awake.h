/* Keeps CPUs from going idle, as the kernel's idle=poll would, without needing root.
 *
 * Waking an idle virtual CPU goes through the host, and can take longer than a whole request. A
 * spinner then sleeps through the moments at which the lock is free, and the effect comes and goes
 * with the host's load. A thread of the lowest priority fills the idle time, and gives way at once
 * to any other. */
#ifndef LAB_RUN_AWAKE_H
#define LAB_RUN_AWAKE_H

#include "common/cpus.h"

/* From now on, these CPUs and no others. For the main thread. */
int awake_keep(const cpu_set_t *cpus, struct error *error);
void awake_stop(void);

#endif
