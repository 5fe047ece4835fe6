/* A fixed amount of computation, split over more and more threads. */
#ifndef LAB_CMD_BENCH_COUNTDOWN_H
#define LAB_CMD_BENCH_COUNTDOWN_H

#include "lab/cmd/bench/bench.h"

extern const struct benchmark bench_countdown;

#endif
