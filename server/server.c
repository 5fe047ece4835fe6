#include "server/server.h"

#include "common/program.h"
#include "server/acceptor.h"
#include "server/spinner.h"
#include "server/worker.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/prctl.h>
#include <unistd.h>

/* Half of the second in which the server promises to end; the rest is for writing files. */
#define STOP_TIMEOUT (500 * MS)
/* More threads than this are left for the kernel to end with the process, in half the time. */
#define MAX_THREADS_TO_AWAIT 1000

static int set_role_size(struct server *server, enum role role, int64_t wanted,
                         struct error *error) {
  int64_t count = 0;
  pthread_mutex_lock(&server->mutex);
  for (struct worker *worker = TAILQ_FIRST(&server->workers), *next; worker; worker = next) {
    next = TAILQ_NEXT(worker, link);
    if (worker->role == role && !worker->dismissed && ++count > wanted)
      worker_dismiss(worker);
  }
  server->names[role] = (unsigned)min64(count, wanted) + 1;
  pthread_mutex_unlock(&server->mutex);

  for (; count < wanted; count++) {
    int err = worker_start(server, role, spinner_run, -1);
    if (err)
      return fail_with(error,
                       "cannot start spinner %lld of %lld: %s; check the limits on threads "
                       "and memory",
                       (long long)count + 1, (long long)wanted, strerror(-err));
  }
  return 0;
}

static int pin_all(struct server *server) {
  const cpu_set_t *own = cpus_or(&server->settings.cpus, cpus_allowed());
  int err = pthread_setaffinity_np(pthread_self(), sizeof *own, own);
  struct worker *worker;
  TAILQ_FOREACH(worker, &server->workers, link) {
    if (!err)
      err = worker_pin(worker);
  }
  return err;
}

/* Makes the running server match `settings`, in the fields that are live. */
static int apply(struct server *server, const struct settings *settings, struct error *error) {
  struct settings *now = &server->settings;
  pthread_mutex_lock(&server->mutex);
  now->interval = settings->interval;
  now->spinners = settings->spinners;
  now->chatty_spinners = settings->chatty_spinners;
  now->cpus = settings->cpus;
  now->io_cpus = settings->io_cpus;
  now->spinner_cpus = settings->spinner_cpus;
  int err = pin_all(server);
  pthread_mutex_unlock(&server->mutex);
  if (err)
    return fail_with(error, "cannot pin threads: %s", strerror(err));

  if (convoy_gil_interval(server->gil) != (uint64_t)now->interval)
    convoy_gil_set_interval(server->gil, (uint64_t)now->interval);
  if (set_role_size(server, ROLE_SPINNER, now->spinners, error) < 0)
    return -1;
  return set_role_size(server, ROLE_CHATTY, now->chatty_spinners, error);
}

int server_set(struct server *server, const struct flag *flag, const char *value,
               struct error *error) {
  const struct settings before = server->settings;
  struct settings after = before;
  if (flag_set(flag, &after, value, error) < 0 || settings_check(&after, error) < 0)
    return -1;
  if (flag->offset == offsetof(struct settings, cpus)) { /* it means all threads */
    CPU_ZERO(&after.io_cpus);
    CPU_ZERO(&after.spinner_cpus);
  }
  if (apply(server, &after, error) == 0)
    return 0;
  struct error ignored;
  apply(server, &before, &ignored);
  return -1;
}

/* Since Linux 6.17 a process has a futex table of its own, sized by its CPUs. Thousands of sleeping
 * threads then share a few buckets, and every wake-up searches one. Older kernels refuse the call,
 * and have a large table already. */
static void size_futex_table(void) {
  const int futex_hash = 78; /* PR_FUTEX_HASH, which older headers lack */
  const unsigned long set_slots = 1;
  prctl(futex_hash, set_slots, 4096UL, 0UL, 0UL);
}

int server_start(struct server *server, struct error *error) {
  pthread_mutex_init(&server->mutex, NULL);
  pthread_condattr_t monotonic;
  pthread_condattr_init(&monotonic);
  pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
  pthread_cond_init(&server->changed, &monotonic);
  pthread_condattr_destroy(&monotonic);
  TAILQ_INIT(&server->workers);
  TAILQ_INIT(&server->traced);
  server->started_at = clock_now();
  size_futex_table();

  /* Threads inherit the slack of the thread that starts them. */
  int64_t slack = server->settings.timer_slack;
  if (slack > 0 && prctl(PR_SET_TIMERSLACK, (unsigned long)slack) != 0)
    return fail_with(error, "cannot set the timer slack: %s", strerror(errno));
  fcntl(server->listener, F_SETFL, O_NONBLOCK);
  server->doorbell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
  int err = server->doorbell < 0 ? -errno : worker_create_gil(server, &server->gil);
  if (err == 0)
    err = worker_start(server, ROLE_IO, acceptor_run, -1);
  if (err)
    return fail_with(error, "cannot start: %s", strerror(-err));
  const struct settings settings = server->settings;
  if (apply(server, &settings, error) < 0)
    return -1;

  pthread_mutex_lock(&server->mutex);
  while (server->starting > 0)
    pthread_cond_wait(&server->changed, &server->mutex);
  pthread_mutex_unlock(&server->mutex);
  return 0;
}

void server_ring(struct server *server) {
  eventfd_write(server->doorbell, 1);
}

bool server_stop(struct server *server) {
  struct worker *worker;
  pthread_mutex_lock(&server->mutex);
  int64_t give_up = clock_now() + (server->running > MAX_THREADS_TO_AWAIT ? 0 : STOP_TIMEOUT);
  struct timespec deadline = to_timespec(give_up);
  server->stopping = true;
  if (server->gil) {
    convoy_gil_shutdown(server->gil);
    server_ring(server);
  }
  /* Spinners first, and all at once: the rest goes faster with the CPUs free. */
  TAILQ_FOREACH(worker, &server->workers, link) {
    worker->dismissed = true;
    if (worker->pid)
      kill(worker->pid, SIGKILL);
  }
  TAILQ_FOREACH(worker, &server->workers, link) {
    if (clock_now() < give_up || worker->pid)
      worker_dismiss(worker);
  }
  while (server->running > 0 &&
         pthread_cond_timedwait(&server->changed, &server->mutex, &deadline) != ETIMEDOUT)
    continue;
  bool all_ended = server->running == 0;
  pthread_mutex_unlock(&server->mutex);
  return all_ended;
}

void server_destroy(struct server *server) {
  TAILQ_CONCAT(&server->workers, &server->traced, link);
  for (struct worker *worker = TAILQ_FIRST(&server->workers), *next; worker; worker = next) {
    next = TAILQ_NEXT(worker, link);
    worker_free(worker);
  }
  convoy_gil_destroy(server->gil);
}
