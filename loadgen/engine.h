/* What the engine's files share. */
#ifndef LOADGEN_ENGINE_H
#define LOADGEN_ENGINE_H

#include "loadgen/options.h"
#include "loadgen/reply.h"
#include "loadgen/state.h"
#include "loadgen/window.h"

#include <stdatomic.h>
#include <uv.h>

#define READ_BYTES 65600 /* no power of two: a read that fills the buffer costs another */

/* A place in a connection's stream of requests. */
struct position {
  int64_t request;
  int64_t offset;
};

/* The state of a connection's socket. Under HTTP it may have many, one after another. */
enum link { LINK_UP, LINK_CHANGING, LINK_DOWN };

struct connection {
  uv_tcp_t tcp;
  int fd;
  struct driver *driver;
  int64_t index;  /* among all of the load's connections */
  int64_t due;    /* at a fixed rate: requests whose time has come */
  int64_t issued; /* requests cleared for sending */
  struct position sent;
  struct position received; /* its request is the number answered */
  int64_t *issue_times;     /* in a closed loop: a ring, as long as the pipeline */
  bool open;                /* no fault has ended it */
  enum link link;
  bool writing;
  bool probed; /* the echo of echo_probe is still to be read */
  struct reply reply;
  int64_t dialled_at_request;
  uv_connect_t dialling;
  uv_write_t write;
};

/* One thread with its event loop and its share of the connections. */
struct driver {
  struct load *load;
  uv_loop_t loop;
  uv_async_t stop;
  atomic_bool stopping; /* the same news, for one that is outside the loop */
  uv_idle_t spin;
  pthread_t thread;
  bool has_loop;
  bool has_thread;
  _Atomic pid_t thread_id;
  struct connection *connections;
  int64_t count;
  int64_t *issue_times; /* the memory of their rings */

  uv_poll_t timer;
  int timer_fd;
  int64_t next_slot; /* counts this driver's requests in order of their time */

  /* Guards these, and each connection's due, issued, received, issue_times and open. Only the
   * driver writes them, so it reads them freely. */
  pthread_mutex_t mutex;
  struct load_window window;
  int64_t faults[FAULT_COUNT];
  int64_t resent;
  struct error first_error;
  int status;

  char buffer[READ_BYTES];
};

struct load {
  struct load_options options;
  int64_t started_at;
  int64_t harvested_at;
  struct driver *drivers;
  const struct protocol *protocol;
  char *requests; /* the bytes that they are cut from */
  struct endpoint endpoint;
};

#endif
