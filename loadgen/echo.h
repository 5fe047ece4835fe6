/* Messages that have to come back byte for byte. */
#ifndef LOADGEN_ECHO_H
#define LOADGEN_ECHO_H

#include "loadgen/protocol.h"

extern const struct protocol protocol_echo;

/* Sends a byte that is no request, and waits until there is a reply or patience runs out. */
void echo_probe(struct connection *connection, int64_t patience);

#endif
