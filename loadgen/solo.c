/* A thread with one connection and one small request in flight has nothing to multiplex, so it
 * waits in recv rather than in epoll_wait. That spares a system call in three, about a tenth of a
 * round trip on loopback. The loop still gets its turn, to hear of a stop. */
#include "loadgen/solo.h"

#include "loadgen/connection.h"

#include <errno.h>
#include <fcntl.h>

#define MAX_SIZE 1024 /* always fits the socket's buffer, so writing never has to wait */
#define TRIPS_A_TURN 256
#define LONGEST_WAIT_US 100000

static void on_turn(uv_idle_t *handle) {
  struct connection *connection = handle->data;
  for (int trip = 0; trip < TRIPS_A_TURN && connection->open && !connection->driver->stopping;
       trip++) {
    ssize_t count = recv(connection->fd, connection->driver->buffer, READ_BYTES, 0);
    if (count < 0 && (errno == EAGAIN || errno == EINTR))
      return;
    connection_take(connection, count > 0 ? count : count == 0 ? UV_EOF : -errno);
  }
  if (!connection->open)
    uv_idle_stop(handle);
}

bool solo_begin(struct driver *driver) {
  const struct load_options *options = &driver->load->options;
  const struct timeval timeout = {.tv_usec = LONGEST_WAIT_US};
  struct connection *connection = driver->connections;
  if (driver->count > 1 || options->pipeline > 1 || options->size > MAX_SIZE || options->rate > 0 ||
      options->busy_poll || options->http.path ||
      setsockopt(connection->fd, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout) != 0 ||
      fcntl(connection->fd, F_SETFL, 0) != 0)
    return false;
  uv_idle_init(&driver->loop, &driver->spin);
  driver->spin.data = connection;
  uv_idle_start(&driver->spin, on_turn);
  connection_send_due(connection);
  return true;
}
