/* What happened in a stretch of time under load. */
#ifndef LOADGEN_WINDOW_H
#define LOADGEN_WINDOW_H

#include "common/histogram.h"

/* Big: keep it off small stacks. A zeroed one is empty. */
struct load_window {
  int64_t elapsed;
  struct histogram latency; /* its count is the number of requests answered */
  struct histogram lag;     /* at a fixed rate: how late the generator noticed a request was due */
};

void load_window_add(struct load_window *sum, const struct load_window *part);
void load_window_clear(struct load_window *window);
double load_window_rps(const struct load_window *window);

#endif
