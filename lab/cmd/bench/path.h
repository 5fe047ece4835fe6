/* The measuring path itself: our load generator and server beside sockperf's pair and a blocking
 * client, and what the lock, tracing and the lab's sampling cost.
 *
 * The differences are a few percent, and a machine's speed drifts by more than that within seconds.
 * So each comparison is many short pairs of runs, back to back, and the median of their ratios. */
#ifndef LAB_CMD_BENCH_PATH_H
#define LAB_CMD_BENCH_PATH_H

#include "lab/cmd/bench/bench.h"

extern const struct benchmark bench_path;

#endif
