/* `counter += 1` from several threads, as three bytecodes: load, add, store. The GIL makes each of
 * them atomic, and not the three together. */
#ifndef LAB_BENCH_RACE_H
#define LAB_BENCH_RACE_H

#include "lab/bench/bench.h"

extern const struct benchmark bench_race;

#endif
