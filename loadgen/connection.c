/* One connection: sends requests, and checks and times what comes back. Reading never waits for
 * writing, so a message larger than the socket buffers cannot deadlock. A round trip is three
 * system calls: epoll_wait, read, send. */
#include "common/work.h"
#include "loadgen/engine.h"

#include <errno.h>
#include <poll.h>
#include <string.h>

#define MAX_PARTS 64
#define PROBE '?'

void pattern_fill(struct load *load) {
  char *pattern = load->pattern;
  uint64_t state = WORK_SEED;
  for (size_t i = 0; i < PATTERN_PERIOD; i++) {
    do {
      state = work_unit(state);
      pattern[i] = (char)state;
    } while (i > 0 && (pattern[i] == pattern[i - 1] ||
                       (i == PATTERN_PERIOD - 1 && pattern[i] == pattern[0])));
  }
  memcpy(pattern + PATTERN_PERIOD, pattern, PATTERN_PERIOD);
}

/* The bytes from `at` to the end of its request, or a period of them. */
static uv_buf_t bytes_at(const struct connection *connection, struct position at) {
  struct load *load = connection->driver->load;
  int64_t start = (connection->index * 7919 + at.request + at.offset) % PATTERN_PERIOD;
  return (uv_buf_t){load->pattern + start,
                    (size_t)min64(load->options.size - at.offset, PATTERN_PERIOD)};
}

static void advance(const struct connection *connection, struct position *at, size_t bytes) {
  int64_t size = connection->driver->load->options.size;
  for (at->offset += (int64_t)bytes; at->offset >= size; at->offset -= size)
    at->request++;
}

int64_t connection_request_time(const struct connection *connection, int64_t request) {
  const struct load *load = connection->driver->load;
  const struct load_options *options = &load->options;
  if (options->rate == 0)
    return connection->issue_times[request % options->pipeline];
  int64_t slot = request * options->connections + connection->index;
  return load->started_at + slot / options->rate * SECOND +
         slot % options->rate * SECOND / options->rate;
}

static void give_up(struct connection *connection, enum load_fault fault, const char *what) {
  struct driver *driver = connection->driver;
  if (!connection->open)
    return;
  pthread_mutex_lock(&driver->mutex);
  connection->open = false;
  driver->faults[fault]++;
  if (driver->first_error.text[0] == '\0')
    error_set(&driver->first_error, "%s: %s", address_format(&driver->load->options.address).s,
              what);
  pthread_mutex_unlock(&driver->mutex);
  uv_close((uv_handle_t *)&connection->tcp, NULL);
}

static void lose(struct connection *connection, int err) {
  if (err == UV_EOF)
    give_up(connection, FAULT_CLOSED, "connection lost: closed by the server");
  else
    give_up(connection, FAULT_RESET, text_of("connection lost: %s", uv_strerror(err)).s);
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
  uv_stream_t *stream = (uv_stream_t *)&connection->tcp;
  while (connection->open && !connection->writing &&
         connection->sent.request < connection->issued) {
    uv_buf_t parts[MAX_PARTS];
    unsigned count = 0;
    for (struct position at = connection->sent;
         at.request < connection->issued && count < MAX_PARTS; count++) {
      parts[count] = bytes_at(connection, at);
      advance(connection, &at, parts[count].len);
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
      advance(connection, &connection->sent, (size_t)written);
  }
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

/* With the mutex. Returns false, having said why, if the bytes are not the ones that were sent. */
static bool receive(struct connection *connection, const char *data, size_t length, int64_t now,
                    struct text *why) {
  struct position *at = &connection->received;
  if (connection->probed && *data == PROBE) {
    data++;
    length--;
  }
  connection->probed = false;
  while (length > 0) {
    if (at->request == connection->issued) {
      *why = text_of("wrong byte: got more than was sent");
      return false;
    }
    uv_buf_t expected = bytes_at(connection, *at);
    size_t count = length < expected.len ? length : expected.len;
    if (memcmp(data, expected.base, count) != 0) {
      size_t i = 0;
      while (data[i] == expected.base[i])
        i++;
      *why = text_of("wrong byte at offset %lld of request %lld: sent 0x%02x, got 0x%02x",
                     (long long)at->offset + (long long)i, (long long)at->request + 1,
                     expected.base[i] & 0xff, data[i] & 0xff);
      return false;
    }
    advance(connection, at, count);
    if (at->offset == 0)
      histogram_record(&connection->driver->window.latency,
                       now - connection_request_time(connection, at->request - 1));
    data += count;
    length -= count;
  }
  return true;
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

  struct text why;
  int64_t now = clock_now();
  pthread_mutex_lock(&connection->driver->mutex);
  bool correct = receive(connection, connection->driver->buffer, (size_t)count, now, &why);
  issue(connection, now);
  pthread_mutex_unlock(&connection->driver->mutex);
  if (correct)
    write_issued(connection);
  else
    give_up(connection, FAULT_WRONG_BYTE, why.s);
}

static void on_read(uv_stream_t *stream, ssize_t count, const uv_buf_t *buffer) {
  (void)buffer;
  connection_take(stream->data, count);
}

void connection_send_due(struct connection *connection) {
  pthread_mutex_lock(&connection->driver->mutex);
  issue(connection, clock_now());
  pthread_mutex_unlock(&connection->driver->mutex);
  write_issued(connection);
}

void connection_begin(struct connection *connection) {
  int err = uv_read_start((uv_stream_t *)&connection->tcp, on_alloc, on_read);
  if (err)
    lose(connection, err);
  else
    connection_send_due(connection);
}

void connection_probe(struct connection *connection, int64_t patience) {
  struct timespec limit = to_timespec(patience);
  connection->probed = send(connection->fd, &(char){PROBE}, 1, MSG_NOSIGNAL) == 1;
  ppoll(&(struct pollfd){.fd = connection->fd, .events = POLLIN}, 1, &limit, NULL);
}

int connection_adopt(struct connection *connection, int fd) {
  uv_tcp_init(&connection->driver->loop, &connection->tcp);
  connection->tcp.data = connection;
  connection->fd = fd;
  connection->open = true;
  return uv_tcp_open(&connection->tcp, fd);
}
