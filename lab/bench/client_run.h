/* A client program's figure, read from its output. */
#ifndef LAB_BENCH_CLIENT_RUN_H
#define LAB_BENCH_CLIENT_RUN_H

#include "lab/run/child.h"

/* Runs it to its end, and returns the number after `label`, or NaN. Takes over `argv`. */
double client_run(json_t *argv, const cpu_set_t *cpus, const char *label, int64_t timeout,
                  struct error *error);

#endif
