/* The fast re-entrant lock beside a recursive pthread mutex, in the four patterns of Stefan
 * Behnel's recipe. Each pattern takes the lock five times, with a checkpoint while it is held. */
#ifndef LAB_BENCH_RLOCK_H
#define LAB_BENCH_RLOCK_H

#include "lab/bench/bench.h"

extern const struct benchmark bench_rlock;

#endif
