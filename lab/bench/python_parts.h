/* The parts of `convoy bench python`. */
#ifndef LAB_BENCH_PYTHON_PARTS_H
#define LAB_BENCH_PYTHON_PARTS_H

#include "lab/bench/bench.h"

struct python_bench {
  const struct bench_options *options;
  const json_t *server; /* the interpreter, as an echo server */
  json_t *tables;
  json_t *targets; /* a table */
  struct error error;
};

/* Each adds tables and targets. It returns -1 if it failed or was interrupted. */
int python_bench_echo(struct python_bench *bench);
int python_bench_web(struct python_bench *bench);
int python_bench_harm(struct python_bench *bench);

#endif
