/* The thread that accepts connections and starts a thread for each. */
#ifndef SERVER_ACCEPTOR_H
#define SERVER_ACCEPTOR_H

#include "server/state.h"

/* A worker's `run`. */
int acceptor_run(struct worker *worker);

#endif
