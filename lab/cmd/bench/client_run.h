/* A client program's figure, read from its output. */
#ifndef LAB_CMD_BENCH_CLIENT_RUN_H
#define LAB_CMD_BENCH_CLIENT_RUN_H

#include "lab/measure/child.h"
#include "lab/measure/topology.h"

/* Runs it to its end, and returns the number after `label`, or NaN. Takes over `argv`. It runs
 * where `places` has the load, or anywhere if that is NULL. */
double client_run(json_t *argv, const struct places *places, const char *label, int64_t timeout,
                  struct error *error);

#endif
