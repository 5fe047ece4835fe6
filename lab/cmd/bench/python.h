/* The cures of the convoy in a real interpreter: a shorter interval, and lend. */
#ifndef LAB_CMD_BENCH_PYTHON_H
#define LAB_CMD_BENCH_PYTHON_H

#include "lab/cmd/bench/bench.h"

extern const struct benchmark bench_python;

#endif
