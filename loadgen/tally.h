/* A connection's requests: when each was due, and what became of it. */
#ifndef LOADGEN_TALLY_H
#define LOADGEN_TALLY_H

#include "loadgen/engine.h"

/* The time from which a request's latency counts. */
int64_t connection_request_time(const struct connection *connection, int64_t request);
/* These come with the mutex. The reply is the latest that was received. */
void connection_note_reply(struct connection *connection, int64_t now);
void connection_note_fault(struct connection *connection, enum load_fault fault, const char *what);

#endif
