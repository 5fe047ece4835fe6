/* The scoreboard: every policy in the real server, in the cases that tell them apart. */
#ifndef LAB_BENCH_POLICIES_H
#define LAB_BENCH_POLICIES_H

#include "lab/bench/bench.h"

extern const struct benchmark bench_policies;

#endif
