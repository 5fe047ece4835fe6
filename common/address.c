#include "common/address.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/un.h>
#include <unistd.h>

#define CONNECT_TIMEOUT_S 10

/* Kubernetes' node ports begin at 30000, and those that Linux hands to any socket at 32768. */
#define FIRST_RESERVABLE_PORT 20000
#define RESERVABLE_PORTS 10000

static bool is_number(const char *text) {
  return *text && text[strspn(text, "0123456789")] == '\0';
}

int address_parse(const char *text, struct address *address, struct error *error) {
  const char *host = text;
  size_t length = strlen(text);
  const char *port = DEFAULT_PORT;
  const char *colon = strrchr(text, ':');

  if (strstr(text, "://"))
    return fail_with(error, "'%s' is a URL; write HOST:PORT", text);
  if (text[0] == '[') {
    const char *end = strchr(text, ']');
    if (!end || (end[1] != '\0' && end[1] != ':'))
      return fail_with(error, "'%s' is not an address; write it like [::1]:33333", text);
    host = text + 1;
    length = (size_t)(end - host);
    if (end[1] == ':')
      port = end + 2;
  } else if (is_number(text)) {
    length = 0;
    port = text;
  } else if (colon && colon == strchr(text, ':')) { /* with more colons, it is a bare IPv6 host */
    length = (size_t)(colon - text);
    port = colon + 1;
  }

  long number = is_number(port) ? strtol(port, NULL, 10) : 0;
  if (number < 1 || number > 65535)
    return fail_with(error, "the port in '%s' is not a number from 1 to 65535", text);
  if (length >= sizeof address->host)
    return fail_with(error, "the host name in '%s' is too long", text_excerpt(text, 23).s);
  if (length == 0) {
    host = DEFAULT_HOST;
    length = strlen(host);
  }
  snprintf(address->host, sizeof address->host, "%.*s", (int)length, host);
  address->port = (int)number;
  return 0;
}

struct text address_format(const struct address *address) {
  return text_of(strchr(address->host, ':') ? "[%s]:%d" : "%s:%d", address->host, address->port);
}

void socket_set_nodelay(int fd) {
  int on = 1;
  setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
}

static int close_keeping_errno(int fd) {
  int saved = errno;
  close(fd);
  errno = saved;
  return -1;
}

/* Dialling a closed local port over and over can end with the kernel picking that very port as
 * the source. The socket then talks to itself, which passes for a perfect echo server. */
static bool is_self_connected(int fd) {
  struct endpoint near = {.length = sizeof near.storage};
  struct endpoint far = {.length = sizeof far.storage};
  return getsockname(fd, (struct sockaddr *)&near.storage, &near.length) == 0 &&
         getpeername(fd, (struct sockaddr *)&far.storage, &far.length) == 0 &&
         memcmp(&near.storage, &far.storage, near.length) == 0;
}

int endpoint_connect(const struct endpoint *endpoint) {
  int fd = socket(endpoint->storage.ss_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (fd < 0)
    return -1;
  struct timeval timeout = {.tv_sec = CONNECT_TIMEOUT_S}; /* connect obeys the send time-out */
  setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout);
  if (connect(fd, (const struct sockaddr *)&endpoint->storage, endpoint->length) != 0) {
    if (errno == EINPROGRESS)
      errno = ETIMEDOUT;
    return close_keeping_errno(fd);
  }
  if (is_self_connected(fd)) {
    struct linger reset = {.l_onoff = 1}; /* leave no TIME_WAIT on the server's port */
    setsockopt(fd, SOL_SOCKET, SO_LINGER, &reset, sizeof reset);
    errno = ECONNREFUSED;
    return close_keeping_errno(fd);
  }
  timeout.tv_sec = 0;
  setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout);
  socket_set_nodelay(fd);
  return fd;
}

static int endpoint_listen(const struct endpoint *endpoint) {
  int fd = socket(endpoint->storage.ss_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (fd < 0)
    return -1;
  int on = 1;
  setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  /* The kernel cuts the backlog down to net.core.somaxconn. */
  if (bind(fd, (const struct sockaddr *)&endpoint->storage, endpoint->length) != 0 ||
      listen(fd, 65535) != 0)
    return close_keeping_errno(fd);
  return fd;
}

static int try_each(const struct address *address, int (*open)(const struct endpoint *),
                    const char *verb, struct endpoint *used, struct error *error) {
  struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
  struct addrinfo *list;
  int status = getaddrinfo(address->host, text_of("%d", address->port).s, &hints, &list);
  if (status != 0)
    return fail_with(error, "cannot resolve '%s': %s", address->host,
                     status == EAI_SYSTEM ? strerror(errno) : gai_strerror(status));

  int fd = -1;
  int cause = 0;
  /* A port in use is final: a second server on the name's other family would split the clients. */
  for (struct addrinfo *entry = list; entry && fd < 0 && cause != EADDRINUSE;
       entry = entry->ai_next) {
    memcpy(&used->storage, entry->ai_addr, entry->ai_addrlen);
    used->length = entry->ai_addrlen;
    fd = open(used);
    if (fd < 0 && cause != ECONNREFUSED) /* says more than a missing address family does */
      cause = errno;
  }
  freeaddrinfo(list);
  if (fd < 0)
    return fail_with(error, "cannot %s %s: %s", verb, address_format(address).s, strerror(cause));
  return fd;
}

int address_connect(const struct address *address, struct endpoint *used, struct error *error) {
  return try_each(address, endpoint_connect, "connect to", used, error);
}

int address_listen(struct address *address, struct error *error) {
  struct endpoint bound;
  int fd = try_each(address, endpoint_listen, "listen on", &bound, error);
  if (fd < 0)
    return -1;
  char port[8];
  if (getsockname(fd, (struct sockaddr *)&bound.storage, &bound.length) != 0 ||
      getnameinfo((struct sockaddr *)&bound.storage, bound.length, address->host,
                  sizeof address->host, port, sizeof port, NI_NUMERICHOST | NI_NUMERICSERV) != 0) {
    close(fd);
    return fail_with(error, "cannot read back the listening address");
  }
  address->port = (int)strtol(port, NULL, 10);
  return fd;
}

static int bind_socket(const void *address, size_t length) {
  int fd = socket(((const struct sockaddr *)address)->sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
  return fd < 0 || bind(fd, address, (socklen_t)length) == 0 ? fd : close_keeping_errno(fd);
}

/* The port itself has to stay unbound for the server, so the claim is an abstract socket that is
 * named after it. Like a port, that belongs to the network namespace and ends with its owner. */
static int claim_port(int port) {
  struct sockaddr_un name = {.sun_family = AF_UNIX};
  int length = snprintf(name.sun_path + 1, sizeof name.sun_path - 1, "convoy-port-%d", port);
  int claim = bind_socket(&name, offsetof(struct sockaddr_un, sun_path) + 1 + (size_t)length);
  if (claim < 0)
    return -1;
  /* Without SO_REUSEADDR, which the server may not set either. */
  const struct sockaddr_in loopback = {AF_INET, htons((uint16_t)port), {htonl(INADDR_LOOPBACK)}};
  int trial = bind_socket(&loopback, sizeof loopback);
  if (trial < 0)
    return close_keeping_errno(claim);
  close(trial);
  return claim;
}

int address_reserve(struct address *address, struct error *error) {
  int64_t start = clock_now(); /* its last digits are as good as random */
  for (int i = 0; i < RESERVABLE_PORTS; i++) {
    int port = FIRST_RESERVABLE_PORT + (int)((start + i) % RESERVABLE_PORTS);
    int claim = claim_port(port);
    *address = (struct address){DEFAULT_HOST, port};
    if (claim >= 0)
      return claim;
    if (errno != EADDRINUSE)
      break;
  }
  return fail_with(error, "cannot find a free port on %s: %s", DEFAULT_HOST, strerror(errno));
}
