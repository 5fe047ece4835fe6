/* The threads of a pool, as one. */
#ifndef LAB_REPORT_SECTIONS_RUN_POOLS_H
#define LAB_REPORT_SECTIONS_RUN_POOLS_H

#include "common/json.h"

/* A new process like this one, in which each pool is one thread. That has the sums of its members'
 * figures, a name such as "worker-*", and their number as "pooled". */
json_t *run_with_pools(const json_t *process);

#endif
