/* The fast re-entrant lock beside a recursive pthread mutex, in the four patterns of Stefan
 * Behnel's recipe. Each pattern takes the lock five times, with a checkpoint while it is held. */
#ifndef LAB_CMD_BENCH_RLOCK_H
#define LAB_CMD_BENCH_RLOCK_H

#include "lab/cmd/bench/bench.h"

extern const struct benchmark bench_rlock;

#endif
