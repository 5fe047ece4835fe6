/* convoy-loadgen beside wrk, against real web servers. */
#ifndef LAB_CMD_BENCH_HTTP_H
#define LAB_CMD_BENCH_HTTP_H

#include "lab/cmd/bench/bench.h"

extern const struct benchmark bench_http;

#endif
