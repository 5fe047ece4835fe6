/* The scoreboard: every policy in the real server, in the cases that tell them apart. */
#ifndef LAB_CMD_BENCH_POLICIES_H
#define LAB_CMD_BENCH_POLICIES_H

#include "lab/cmd/bench/bench.h"

extern const struct benchmark bench_policies;

#endif
