/* TCP addresses, and sockets made from them. */
#ifndef COMMON_ADDRESS_H
#define COMMON_ADDRESS_H

#include "common/base.h"

#include <sys/socket.h>

#define DEFAULT_HOST "127.0.0.1"
#define DEFAULT_PORT "33333"

struct address {
  char host[256];
  int port;
};

/* One of the socket addresses that a name resolves to. */
struct endpoint {
  struct sockaddr_storage storage;
  socklen_t length;
};

/* Takes HOST:PORT, [IPV6]:PORT, or either part alone. */
int address_parse(const char *text, struct address *address, struct error *error);
struct text address_format(const struct address *address);

/* These return a blocking socket, or -1. */

/* Tries each address of the name. Writes back the numeric host and the port that it got. */
int address_listen(struct address *address, struct error *error);

/* Tries each address of the name; `used` gets the one that answered. Sets TCP_NODELAY. */
int address_connect(const struct address *address, struct endpoint *used, struct error *error);

/* Finds a free loopback port for a server that takes time to start. Neither the kernel nor another
 * Convoy gives it to anyone else until the descriptor that is returned is closed. */
int address_reserve(struct address *address, struct error *error);

/* Leaves the cause of a failure in errno. */
int endpoint_connect(const struct endpoint *endpoint);

void socket_set_nodelay(int fd);

#endif
