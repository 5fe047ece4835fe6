/* What the probe costs a real interpreter, and whether it changes what it watches. */
#ifndef LAB_CMD_BENCH_WATCHING_H
#define LAB_CMD_BENCH_WATCHING_H

#include "lab/cmd/bench/bench.h"

extern const struct benchmark bench_watching;

#endif
