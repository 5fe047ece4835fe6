/* convoy-loadgen beside wrk, against real web servers. */
#ifndef LAB_BENCH_HTTP_H
#define LAB_BENCH_HTTP_H

#include "lab/bench/bench.h"

extern const struct benchmark bench_http;

#endif
