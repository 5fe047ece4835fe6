/* GET over HTTP/1.1. */
#ifndef LOADGEN_HTTP_H
#define LOADGEN_HTTP_H

#include "loadgen/protocol.h"

extern const struct protocol protocol_http;

#endif
