/* What the parts of `convoy bench python` share. Each adds tables and targets, and returns -1 if it
 * failed or was interrupted. */
#ifndef LAB_CMD_BENCH_PYTHON_PARTS_H
#define LAB_CMD_BENCH_PYTHON_PARTS_H

#include "lab/cmd/bench/bench.h"

struct python_bench {
  const struct bench_options *options;
  struct server_spec server; /* the interpreter, as an echo server */
  json_t *tables;
  json_t *targets; /* a table */
  struct error error;
};

#endif
