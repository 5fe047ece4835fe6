/* What each policy's operations cost, beside a pthread mutex. */
#ifndef LAB_CMD_BENCH_LOCK_H
#define LAB_CMD_BENCH_LOCK_H

#include "lab/cmd/bench/bench.h"

extern const struct benchmark bench_lock;

/* One run of the first measure of `bench lock`. */
double bench_uncontended_pair_ns(const char *policy, int64_t count);

#endif
