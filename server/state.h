/* The echo server's state. The main thread runs signals and the control socket and never takes the
 * GIL, so it answers at once whatever the workers are waiting for. */
#ifndef SERVER_STATE_H
#define SERVER_STATE_H

#include "counters/tally.h"
#include "settings/settings.h"

#include <convoy/gil.h>
#include <pthread.h>
#include <stdalign.h>
#include <stdatomic.h>
#include <sys/queue.h>

enum role { ROLE_IO, ROLE_SPINNER, ROLE_CHATTY, ROLE_COUNT };

/* What a worker has done. Only it writes here, and it has the cache line to itself. */
struct output {
  alignas(64) _Atomic uint64_t work;
  _Atomic uint64_t requests;
  _Atomic uint64_t bytes;
};

/* A thread of the server: the acceptor, a connection or a spinner. Or a spinner's process. */
struct worker {
  struct output own_output;
  struct output *output; /* that, or memory shared with the process */
  struct server *server;
  enum role role;
  char name[16];
  unsigned serial; /* unique in the server; its thread id in a trace */
  /* Returns -ECANCELED if the GIL was shut down, else 0 with the GIL held. */
  int (*run)(struct worker *worker);
  convoy_gil_thread_t *thread; /* NULL for a process */
  convoy_gil_t *own_gil;       /* an interpreter's */
  int fd;                      /* a connection's, or -1 */
  pid_t pid;                   /* a process's, or 0 */
  atomic_bool dismissed;

  /* Under the server's mutex. */
  pthread_t pthread;
  bool finished;
  cpu_set_t last_cpus;
  struct tally reading; /* for the stats that are being collected */
  TAILQ_ENTRY(worker) link;
};

TAILQ_HEAD(worker_list, worker);

struct server {
  struct settings settings; /* the live ones change under the mutex, on the main thread */
  int64_t max_connections;
  int64_t file_limit;
  int64_t trace_events; /* a thread; 0 unless tracing */
  int64_t started_at;
  convoy_gil_t *gil;
  int listener;
  int doorbell; /* an eventfd that brings the acceptor to a checkpoint */

  _Atomic int64_t accepted, refused, timed_out, reset;
  _Atomic int64_t open_connections;

  pthread_mutex_t mutex; /* guards the rest */
  pthread_cond_t changed;
  bool stopping;
  unsigned serials;
  unsigned names[ROLE_COUNT];
  size_t running;
  size_t starting;
  int64_t peak_connections;    /* since memory was last given back */
  void (*on_crowd_left)(void); /* may be NULL; any thread calls it, with the mutex */
  struct worker_list workers;
  struct tally ended[ROLE_COUNT];
  cpu_set_t ended_io_cpus;
  struct worker_list traced; /* the latest ended workers, kept for their events */
  size_t traced_count;
  uint64_t untraced_events; /* of those no longer kept */
};

static inline void output_add(_Atomic uint64_t *counter, uint64_t amount) {
  /* Relaxed: one writer, and nothing is published through it. */
  atomic_store_explicit(counter, atomic_load_explicit(counter, memory_order_relaxed) + amount,
                        memory_order_relaxed);
}

#endif
