/* SHA-256 of eight messages, with the GIL released as hashlib does, and held for contrast. */
#ifndef LAB_BENCH_HASH_H
#define LAB_BENCH_HASH_H

#include "lab/bench/bench.h"

extern const struct benchmark bench_hash;

#endif
