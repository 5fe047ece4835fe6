/* The cures of the convoy in a real interpreter: a shorter interval, and lend. */
#ifndef LAB_BENCH_PYTHON_H
#define LAB_BENCH_PYTHON_H

#include "lab/bench/bench.h"

extern const struct benchmark bench_python;

#endif
