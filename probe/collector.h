/* Whether the garbage collector is at work in the main interpreter. */
#ifndef PROBE_COLLECTOR_H
#define PROBE_COLLECTOR_H

#include <stdbool.h>

/* With the GIL, once for each sampler. `cond` is that GIL's, or NULL. */
void collector_find(const void *cond);

/* It needs no GIL, and the interpreter may be gone. False if the collector was not found. */
bool collector_runs(void);

#endif
