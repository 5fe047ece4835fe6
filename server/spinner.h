/* CPU-bound work under the lock: one unit, one checkpoint, and so on. */
#ifndef SERVER_SPINNER_H
#define SERVER_SPINNER_H

#include "server/state.h"

/* A worker's `run`. */
int spinner_run(struct worker *worker);

/* The body of a spinner's process. */
_Noreturn void spinner_run_alone(struct output *output);

/* Computes for `ns` of time under the lock, with checkpoints. */
int compute_for(struct worker *worker, int64_t ns);

#endif
