/* One connection: sends requests, and checks and times what comes back. Reading never waits for
 * writing, so a message larger than the socket buffers cannot deadlock. A round trip is three
 * system calls: epoll_wait, read, send. */
#include "loadgen/connection.h"

#include "loadgen/protocol.h"
#include "loadgen/tally.h"

#include <errno.h>
#include <strings.h>

#define MAX_PARTS 64

static void dial(struct connection *connection);

static void on_hung_up(uv_handle_t *handle) {
  struct connection *connection = handle->data;
  connection->link = LINK_DOWN;
  dial(connection);
}

/* Once the protocol has had its say, with the mutex dropped. */
static void hang_up(struct connection *connection, enum outcome outcome,
                    const struct fault *fault) {
  if (outcome == OUTCOME_FAULT) {
    pthread_mutex_lock(&connection->driver->mutex);
    connection->open = false;
    connection_note_fault(connection, fault->kind, fault->why.s);
    pthread_mutex_unlock(&connection->driver->mutex);
  }
  connection->link = LINK_CHANGING;
  uv_close((uv_handle_t *)&connection->tcp, on_hung_up);
}

/* With the mutex. At a fixed rate, a request that finds the pipeline full waits its turn, and its
 * latency still counts from its scheduled time. */
static void issue(struct connection *connection, int64_t now) {
  const struct load_options *options = &connection->driver->load->options;
  int64_t limit = connection->received.request + options->pipeline;
  if (options->rate > 0) {
    connection->issued = min64(limit, connection->due);
    return;
  }
  for (; connection->issued < limit; connection->issued++)
    connection->issue_times[connection->issued % options->pipeline] = now;
  connection->due = limit;
}

static void lose(struct connection *connection, int err) {
  struct fault fault;
  int64_t now = clock_now();
  pthread_mutex_lock(&connection->driver->mutex);
  enum outcome outcome = connection->driver->load->protocol->end(connection, err, now, &fault);
  if (outcome == OUTCOME_REDIAL)
    issue(connection, now);
  pthread_mutex_unlock(&connection->driver->mutex);
  hang_up(connection, outcome, &fault);
}

static void write_issued(struct connection *connection);

static void on_written(uv_write_t *request, int status) {
  struct connection *connection = request->handle->data;
  connection->writing = false;
  if (uv_is_closing((uv_handle_t *)&connection->tcp))
    return;
  if (status < 0)
    lose(connection, status);
  else
    write_issued(connection);
}

/* As uv_try_write, but send spares a small request the kernel's file layer. */
static int try_write(struct connection *connection, const uv_buf_t *parts, unsigned count) {
  if (count > 1)
    return uv_try_write((uv_stream_t *)&connection->tcp, parts, count);
  ssize_t sent = send(connection->fd, parts->base, parts->len, MSG_NOSIGNAL);
  return sent < 0 ? uv_translate_sys_error(errno) : (int)sent;
}

/* A plain write first: a uv_write costs an epoll_ctl even when it finishes at once. */
static void write_issued(struct connection *connection) {
  const struct load *load = connection->driver->load;
  uv_stream_t *stream = (uv_stream_t *)&connection->tcp;
  while (connection->link == LINK_UP && !connection->writing &&
         connection->sent.request < connection->issued) {
    uv_buf_t parts[MAX_PARTS];
    unsigned count = 0;
    for (struct position at = connection->sent;
         at.request < connection->issued && count < MAX_PARTS; count++) {
      parts[count] = load->protocol->bytes_at(connection, at);
      position_advance(&at, parts[count].len, load->options.size);
    }

    int written = try_write(connection, parts, count);
    if (written == UV_EAGAIN) {
      connection->writing = true;
      written = uv_write(&connection->write, stream, parts, 1, on_written);
      if (written == 0)
        written = (int)parts[0].len;
    }
    if (written < 0)
      lose(connection, written);
    else
      position_advance(&connection->sent, (size_t)written, load->options.size);
  }
}

static void on_alloc(uv_handle_t *handle, size_t suggested, uv_buf_t *buffer) {
  struct connection *connection = handle->data;
  (void)suggested;
  *buffer = (uv_buf_t){connection->driver->buffer, READ_BYTES};
}

void connection_take(struct connection *connection, ssize_t count) {
  if (count < 0)
    lose(connection, (int)count);
  if (count <= 0) /* zero is not the end of the stream: there was nothing to read */
    return;

  struct driver *driver = connection->driver;
  struct fault fault;
  int64_t now = clock_now();
  pthread_mutex_lock(&driver->mutex);
  enum outcome outcome =
      driver->load->protocol->receive(connection, driver->buffer, (size_t)count, now, &fault);
  issue(connection, now);
  pthread_mutex_unlock(&driver->mutex);
  if (outcome == OUTCOME_GO_ON)
    write_issued(connection);
  else
    hang_up(connection, outcome, &fault);
}

static void on_read(uv_stream_t *stream, ssize_t count, const uv_buf_t *buffer) {
  (void)buffer;
  connection_take(stream->data, count);
}

void connection_send_due(struct connection *connection) {
  pthread_mutex_lock(&connection->driver->mutex);
  issue(connection, clock_now());
  pthread_mutex_unlock(&connection->driver->mutex);
  if (connection->link == LINK_DOWN)
    dial(connection);
  else
    write_issued(connection);
}

void connection_begin(struct connection *connection) {
  int err = uv_read_start((uv_stream_t *)&connection->tcp, on_alloc, on_read);
  if (err)
    lose(connection, err);
  else
    connection_send_due(connection);
}

static void use_socket(struct connection *connection, int fd) {
  connection->fd = fd;
  connection->link = LINK_UP;
  connection->dialled_at_request = connection->received.request;
  connection->sent = (struct position){connection->received.request};
  const char *method = connection->driver->load->options.http.method;
  reply_reset(&connection->reply, method && strcasecmp(method, "HEAD") == 0);
}

static void on_dialled(uv_connect_t *request, int status) {
  struct connection *connection = request->handle->data;
  uv_os_fd_t fd;
  if (uv_is_closing((uv_handle_t *)&connection->tcp))
    return;
  if (status < 0 || (status = uv_fileno((uv_handle_t *)&connection->tcp, &fd)) < 0) {
    struct fault fault = {FAULT_RESET, text_of("cannot connect again: %s", uv_strerror(status))};
    hang_up(connection, OUTCOME_FAULT, &fault);
    return;
  }
  use_socket(connection, fd);
  connection_begin(connection);
}

/* Only with a request to send: a server that handles one socket at a time would wait for it. */
static void dial(struct connection *connection) {
  struct driver *driver = connection->driver;
  if (!connection->open || driver->stopping || connection->received.request == connection->issued)
    return;
  connection->link = LINK_CHANGING;
  uv_tcp_init(&driver->loop, &connection->tcp);
  uv_tcp_nodelay(&connection->tcp, true);
  int err = uv_tcp_connect(&connection->dialling, &connection->tcp,
                           (const struct sockaddr *)&driver->load->endpoint.storage, on_dialled);
  if (err)
    on_dialled(&(uv_connect_t){.handle = (uv_stream_t *)&connection->tcp}, err);
}

int connection_adopt(struct connection *connection, int fd) {
  uv_tcp_init(&connection->driver->loop, &connection->tcp);
  connection->tcp.data = connection;
  connection->open = true;
  use_socket(connection, fd);
  return uv_tcp_open(&connection->tcp, fd);
}
