/* A connection's thread. */
#ifndef SERVER_ECHO_H
#define SERVER_ECHO_H

#include "server/state.h"

/* A worker's `run`. */
int echo_run(struct worker *worker);

#endif
