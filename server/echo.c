/* One connection's thread. It holds the GIL except around system calls, as Python code does:
 * release, perform, acquire. An echo does that twice, and each acquire may have to wait.
 *
 * Functions here return a count or a negative errno. After -ECANCELED the GIL is not held. */
#include "server/echo.h"

#include "server/spinner.h"

#include <errno.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#define RECV_BYTES 4096

static ssize_t wait_until_ready(struct worker *worker, short event);
static ssize_t handle_request(struct worker *worker);

static ssize_t echo_recv(struct worker *worker, char *buffer, int flags) {
  convoy_gil_release(worker->thread);
  ssize_t count = recv(worker->fd, buffer, RECV_BYTES, flags);
  if (convoy_gil_acquire(worker->thread) < 0)
    return -ECANCELED;
  return count < 0 ? -errno : count;
}

static ssize_t echo_send(struct worker *worker, const char *data, ssize_t length, int flags) {
  convoy_gil_release(worker->thread);
  ssize_t count = send(worker->fd, data, (size_t)length, flags | MSG_NOSIGNAL);
  if (count > 0)
    output_add(&worker->output->bytes, (uint64_t)count);
  if (convoy_gil_acquire(worker->thread) < 0)
    return -ECANCELED;
  return count < 0 ? -errno : count;
}

static bool should_retry(ssize_t result) {
  return result == -EINTR || result == -EAGAIN;
}

/* Returns 0 at the end of the peer's data. */
static ssize_t echo_once(struct worker *worker, int flags) {
  char buffer[RECV_BYTES];
  ssize_t length;
  do {
    length = wait_until_ready(worker, POLLIN);
    if (length == 0)
      length = echo_recv(worker, buffer, flags);
  } while (should_retry(length));
  if (length <= 0)
    return length;

  ssize_t result = handle_request(worker);
  for (ssize_t sent = 0; sent < length && (result >= 0 || should_retry(result));) {
    result = wait_until_ready(worker, POLLOUT);
    if (result == 0)
      result = echo_send(worker, buffer + sent, length - sent, flags);
    if (result > 0)
      sent += result;
  }
  return result;
}

int echo_run(struct worker *worker) {
  struct server *server = worker->server;
  int flags = server->settings.socket_timeout > 0 ? MSG_DONTWAIT : 0;
  ssize_t result;
  do
    result = echo_once(worker, flags);
  while (result > 0);

  if (result == -ECANCELED)
    return -ECANCELED;
  if (result == -ETIMEDOUT)
    server->timed_out++;
  else if (result < 0)
    server->reset++;
  return 0;
}

/* With a socket time-out, CPython polls before every call, and releases the GIL for that too. */
static ssize_t wait_until_ready(struct worker *worker, short event) {
  int64_t timeout = worker->server->settings.socket_timeout;
  if (timeout == 0)
    return 0;
  struct pollfd peer = {.fd = worker->fd, .events = event};
  struct timespec limit = to_timespec(timeout);

  convoy_gil_release(worker->thread);
  int ready = ppoll(&peer, 1, &limit, NULL);
  if (convoy_gil_acquire(worker->thread) < 0)
    return -ECANCELED;
  return ready > 0 ? 0 : ready == 0 ? -ETIMEDOUT : -errno;
}

/* What an application would do between the recv and the send. */
static ssize_t handle_request(struct worker *worker) {
  const struct settings *settings = &worker->server->settings;
  output_add(&worker->output->requests, 1);
  for (int64_t i = 0; i < settings->request_releases; i++) {
    convoy_gil_release(worker->thread);
    lseek(worker->fd, 0, SEEK_CUR); /* a system call that returns at once, as a cached read does */
    if (convoy_gil_acquire(worker->thread) < 0)
      return -ECANCELED;
  }
  if (settings->request_work > 0)
    return compute_for(worker, settings->request_work);
  return convoy_gil_checkpoint(worker->thread);
}
