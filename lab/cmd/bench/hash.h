/* SHA-256 of eight messages, with the GIL released as hashlib does, and held for contrast. */
#ifndef LAB_CMD_BENCH_HASH_H
#define LAB_CMD_BENCH_HASH_H

#include "lab/cmd/bench/bench.h"

extern const struct benchmark bench_hash;

#endif
