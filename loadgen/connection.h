/* One connection of the load. */
#ifndef LOADGEN_CONNECTION_H
#define LOADGEN_CONNECTION_H

#include "loadgen/engine.h"

int connection_adopt(struct connection *connection, int fd); /* 0 or a libuv error */
void connection_begin(struct connection *connection);
void connection_send_due(struct connection *connection);
/* `count` bytes have been read into the driver's buffer, or it is a libuv error. */
void connection_take(struct connection *connection, ssize_t count);

#endif
