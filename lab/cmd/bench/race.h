/* `counter += 1` from several threads, as three bytecodes: load, add, store. The GIL makes each of
 * them atomic, and not the three together. */
#ifndef LAB_CMD_BENCH_RACE_H
#define LAB_CMD_BENCH_RACE_H

#include "lab/cmd/bench/bench.h"

extern const struct benchmark bench_race;

#endif
