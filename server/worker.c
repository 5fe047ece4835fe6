#include "server/worker.h"

#include "common/fallback.h"
#include "common/program.h"
#include "server/spinner.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#define MAX_ENDED_IN_TRACE 64
#define CROWD 64 /* connections */

const char *role_name(enum role role) {
  static const char *const names[] = {"io", "spinner", "chatty"};
  return names[role];
}

int worker_create_gil(const struct server *server, convoy_gil_t **gil) {
  const struct settings *settings = &server->settings;
  const convoy_gil_options_t options = {
      .policy = convoy_gil_policy_name((size_t)settings->policy),
      .interval_ns = (uint64_t)settings->interval,
      .ticks = (unsigned)settings->ticks,
      .flags =
          CONVOY_GIL_TIME_HOLDS | (settings->no_force_switch ? CONVOY_GIL_NO_FORCE_SWITCH : 0u),
      .trace_events = (size_t)server->trace_events,
  };
  int err = convoy_gil_create(gil, &options);
  if (err == 0) /* the other policies have none */
    convoy_gil_set_io_share(*gil, (double)settings->io_share / SHARE_WHOLE);
  return err;
}

static const cpu_set_t *wanted_cpus(const struct worker *worker) {
  const struct settings *settings = &worker->server->settings;
  return cpus_or(worker->role == ROLE_IO ? &settings->io_cpus : &settings->spinner_cpus,
                 cpus_or(&settings->cpus, cpus_allowed()));
}

int worker_pin(struct worker *worker) {
  if (worker->pid)
    return sched_setaffinity(worker->pid, sizeof(cpu_set_t), wanted_cpus(worker)) ? errno : 0;
  return pthread_setaffinity_np(worker->pthread, sizeof(cpu_set_t), wanted_cpus(worker));
}

const cpu_set_t *worker_cpus(struct worker *worker) {
  if (!worker->finished && worker->pid)
    sched_getaffinity(worker->pid, sizeof(cpu_set_t), &worker->last_cpus);
  else if (!worker->finished)
    pthread_getaffinity_np(worker->pthread, sizeof(cpu_set_t), &worker->last_cpus);
  return &worker->last_cpus;
}

struct tally worker_tally(const struct worker *worker) {
  const struct output *output = worker->output;
  struct tally tally = {.work = output->work, .requests = output->requests, .bytes = output->bytes};
  if (worker->thread) { /* the wins first, so that they never outnumber the requests */
    tally.drop_requests_won = convoy_gil_drop_requests_won(worker->thread);
    convoy_gil_counters(worker->thread, &tally.lock);
  }
  return tally;
}

uint64_t worker_event_count(const struct worker *worker) {
  uint64_t count = 0;
  if (worker->thread)
    convoy_gil_trace(worker->thread, NULL, 0, &count);
  return count;
}

void worker_free(struct worker *worker) {
  convoy_gil_detach(worker->thread);
  convoy_gil_destroy(worker->own_gil);
  if (worker->output != &worker->own_output)
    munmap(worker->output, sizeof *worker->output);
  free(worker);
}

static void keep_for_trace(struct server *server, struct worker *worker) {
  TAILQ_INSERT_TAIL(&server->traced, worker, link);
  if (++server->traced_count <= MAX_ENDED_IN_TRACE)
    return;
  struct worker *oldest = TAILQ_FIRST(&server->traced);
  TAILQ_REMOVE(&server->traced, oldest, link);
  server->traced_count--;
  server->untraced_events += worker_event_count(oldest);
  worker_free(oldest);
}

/* A worker that ends in a running server is folded into its role's total. One that ends with the
 * server stays, so that the final stats list it. */
static void finish(struct worker *worker) {
  struct server *server = worker->server;
  worker->finished = true;
  if (worker->fd >= 0) { /* under the mutex, or worker_dismiss could hit a reused descriptor */
    server->open_connections--;
    close(worker->fd);
    worker->fd = -1;
  }
  server->running--;
  pthread_cond_broadcast(&server->changed);
  if (server->stopping)
    return;

  struct tally tally = worker_tally(worker);
  tally_add(&server->ended[worker->role], &tally);
  if (worker->role == ROLE_IO)
    CPU_OR(&server->ended_io_cpus, &server->ended_io_cpus, &worker->last_cpus);
  TAILQ_REMOVE(&server->workers, worker, link);
  if (server->trace_events > 0 && worker->thread)
    keep_for_trace(server, worker);
  else
    worker_free(worker);
}

static bool crowd_has_left(struct server *server) {
  if (server->stopping || server->peak_connections < CROWD ||
      server->open_connections > server->peak_connections / CROWD)
    return false;
  server->peak_connections = server->open_connections;
  return true;
}

static void *thread_main(void *arg) {
  struct worker *worker = arg;
  struct server *server = worker->server;
  prctl(PR_SET_NAME, worker->name);
  if (worker->fd < 0) {
    pthread_mutex_lock(&server->mutex);
    server->starting--;
    pthread_cond_broadcast(&server->changed);
    pthread_mutex_unlock(&server->mutex);
  }

  if (convoy_gil_acquire(worker->thread) == 0 && worker->run(worker) != -ECANCELED)
    convoy_gil_release(worker->thread);

  pthread_mutex_lock(&server->mutex);
  worker_cpus(worker);
  finish(worker);
  if (crowd_has_left(server) && server->on_crowd_left)
    server->on_crowd_left();
  pthread_mutex_unlock(&server->mutex);
  return NULL;
}

static int start_thread(struct worker *worker) {
  struct server *server = worker->server;
  int err = 0;
  if (worker->role != ROLE_IO && server->settings.spinner_mode == MODE_INTERPRETER)
    err = worker_create_gil(server, &worker->own_gil);
  if (err == 0)
    err = convoy_gil_attach(worker->own_gil ? worker->own_gil : server->gil, &worker->thread);
  if (err == 0)
    err = -thread_start(&worker->pthread, wanted_cpus(worker), thread_main, worker);
  if (err)
    return err;
  pthread_detach(worker->pthread);
  server->starting += worker->fd < 0;
  return 0;
}

static void end_process(struct worker *worker) {
  kill(worker->pid, SIGKILL);
  while (waitpid(worker->pid, NULL, 0) < 0 && errno == EINTR)
    continue;
}

/* For the main thread only: the parent-death signal follows the thread that forked. */
static int start_process(struct worker *worker) {
  void *shared =
      mmap(NULL, sizeof *worker->output, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (shared == MAP_FAILED)
    return -errno;
  worker->output = shared;

  pid_t parent = getpid();
  worker->pid = fork();
  if (worker->pid < 0)
    return -errno;
  if (worker->pid == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent)
      _exit(0);
    prctl(PR_SET_NAME, worker->name);
    signal(SIGINT, SIG_IGN); /* Ctrl-C reaches us too, but the server ends us itself */
    signal(SIGUSR1, SIG_IGN);
    signal(SIGTERM, SIG_DFL);
    signal(SIGHUP, SIG_DFL);
    close_from(0); /* or a connection that the server closes would stay open here */
    spinner_run_alone(worker->output);
  }
  int err = worker_pin(worker);
  if (err)
    end_process(worker);
  return -err;
}

int worker_start(struct server *server, enum role role, int (*run)(struct worker *), int fd) {
  static const char *const prefixes[] = {"io", "spin", "chatty"};
  struct worker *worker = aligned_alloc(alignof(struct worker), sizeof *worker);
  if (!worker)
    return -ENOMEM;
  *worker = (struct worker){
      .output = &worker->own_output, .server = server, .role = role, .run = run, .fd = fd};

  pthread_mutex_lock(&server->mutex);
  worker->serial = ++server->serials;
  snprintf(worker->name, sizeof worker->name, "%s-%u", prefixes[role],
           server->names[role]++ % 100000000);
  bool as_process = role != ROLE_IO && server->settings.spinner_mode == MODE_PROCESS;
  int err = server->stopping ? -ECANCELED
            : as_process     ? start_process(worker)
                             : start_thread(worker);
  if (err) {
    worker_free(worker);
  } else {
    TAILQ_INSERT_TAIL(&server->workers, worker, link);
    server->running++;
    server->open_connections += fd >= 0;
    server->peak_connections = max64(server->peak_connections, server->open_connections);
  }
  pthread_mutex_unlock(&server->mutex);
  return err;
}

void worker_dismiss(struct worker *worker) {
  if (worker->finished)
    return;
  worker->dismissed = true;
  if (worker->fd >= 0)
    shutdown(worker->fd, SHUT_RDWR); /* ends a blocked recv, send or poll */
  if (worker->pid) {
    worker_cpus(worker);
    end_process(worker);
    finish(worker);
  }
}
