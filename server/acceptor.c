#include "server/acceptor.h"

#include "common/address.h"
#include "common/program.h"
#include "server/echo.h"
#include "server/worker.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

/* Descriptors that connections may not take, so that control clients and output files get one. */
#define RESERVED_FILES 4
#define BACK_OFF_MS 50

enum shortage { SHORT_OF_SLOTS = 1, SHORT_OF_FILES = 2, SHORT_OF_THREADS = 4, SHORT_IN_KERNEL = 8 };

/* A shortage is told once, however many connections it costs; the stats count them. */
static bool is_news(unsigned *told, enum shortage shortage) {
  bool news = !(*told & shortage);
  *told |= shortage;
  return news;
}

/* Returns a connection, or -1 if the doorbell rang or accept failed. */
static int wait_and_accept(struct server *server, unsigned *told) {
  struct pollfd fds[] = {{.fd = server->doorbell, .events = POLLIN},
                         {.fd = server->listener, .events = POLLIN}};
  eventfd_t rings;
  if (poll(fds, 2, -1) > 0 && fds[0].revents)
    eventfd_read(server->doorbell, &rings);
  int fd = accept4(server->listener, NULL, NULL, SOCK_CLOEXEC);
  if (fd < 0 && (errno == EMFILE || errno == ENFILE || errno == ENOMEM || errno == ENOBUFS)) {
    if (is_news(told, SHORT_IN_KERNEL))
      complain("cannot accept connections for now: %s", strerror(errno));
    poll(fds, 1, BACK_OFF_MS); /* the connection stays queued, so polling for it would spin */
  }
  return fd;
}

static bool admit(struct server *server, int fd, unsigned *told) {
  if (server->open_connections >= server->max_connections) {
    if (is_news(told, SHORT_OF_SLOTS))
      complain("closing new connections: --max-connections is %lld",
               (long long)server->max_connections);
    return false;
  }
  if (fd >= server->file_limit - RESERVED_FILES) {
    if (is_news(told, SHORT_OF_FILES))
      complain("closing new connections: out of file descriptors (ulimit -n is %lld)",
               (long long)server->file_limit);
    return false;
  }
  socket_set_nodelay(fd);
  int err = worker_start(server, ROLE_IO, echo_run, fd);
  if (err && err != -ECANCELED && is_news(told, SHORT_OF_THREADS))
    complain("closing new connections: cannot start a thread: %s; check ulimit -u and -v",
             strerror(-err));
  return err == 0;
}

int acceptor_run(struct worker *worker) {
  struct server *server = worker->server;
  unsigned told = 0;
  while (convoy_gil_checkpoint(worker->thread) == 0) {
    convoy_gil_release(worker->thread);
    int fd = wait_and_accept(server, &told);
    if (convoy_gil_acquire(worker->thread) < 0) {
      if (fd >= 0)
        close(fd);
      break;
    }

    if (fd >= 0 && admit(server, fd, &told)) {
      server->accepted++;
    } else if (fd >= 0) {
      server->refused++;
      close(fd);
    }
  }
  return -ECANCELED;
}
