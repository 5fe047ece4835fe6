/* Starting, harvesting and stopping the driver threads. */
#include "loadgen/load.h"

#include "common/cpus.h"
#include "common/program.h"
#include "loadgen/connection.h"
#include "loadgen/echo.h"
#include "loadgen/http.h"
#include "loadgen/pacer.h"
#include "loadgen/solo.h"
#include "loadgen/tally.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#define FILES_PER_DRIVER 6
#define OTHER_FILES 12
#define LONG_QUEUE 100
#define ACCEPT_PATIENCE (3 * SECOND)

#define AT(member) offsetof(struct load_options, member)

const struct flag load_flags[] = {
    {"connections", FLAG_COUNT, AT(connections), "1", "Connections to keep open", 1, 10000,
     .letter = 'c', .field = "connections"},
    {"size", FLAG_SIZE, AT(size), "1", "Bytes in a message", 1, 64 << 20, .letter = 's'},
    {"rate", FLAG_COUNT, AT(rate), "closed",
     "Requests a second in all, on a fixed schedule; "
     "a closed loop sends each when the last is answered",
     1, 10000000, .unset = "closed", .letter = 'R'},
    {"pipeline", FLAG_COUNT, AT(pipeline), "1", "Requests in flight on a connection", 1,
     .max = 1024},
    {"threads", FLAG_COUNT, AT(threads), "1", "Threads, at most one a connection", 1, 256,
     .letter = 't'},
    {"cpus", FLAG_CPUS, AT(cpus), "inherited", "Pin the threads", .unset = "inherited"},
    {"busy-poll", FLAG_SWITCH, AT(busy_poll),
     .help = "Never sleep: spares a wake-up on each reply, and needs a core for each thread"},
    {0},
};

static void close_handle(uv_handle_t *handle, void *arg) {
  (void)arg;
  if (!uv_is_closing(handle))
    uv_close(handle, NULL);
}

static void on_stop(uv_async_t *handle) {
  uv_stop(handle->loop);
}

/* An active idle handle makes the loop poll with no time-out. */
static void on_spin(uv_idle_t *handle) {
  (void)handle;
}

static void *driver_main(void *arg) {
  struct driver *driver = arg;
  prctl(PR_SET_NAME, "load");
  driver->thread_id = (pid_t)syscall(SYS_gettid);
  if (!solo_begin(driver))
    for (int64_t i = 0; i < driver->count; i++)
      connection_begin(&driver->connections[i]);
  uv_run(&driver->loop, UV_RUN_DEFAULT);
  return NULL;
}

static int driver_init(struct load *load, int64_t number) {
  const struct load_options *options = &load->options;
  struct driver *driver = &load->drivers[number];
  driver->load = load;
  driver->timer_fd = -1;
  pthread_mutex_init(&driver->mutex, NULL);
  driver->count = (options->connections - number + options->threads - 1) / options->threads;
  driver->connections = must_allocate((size_t)driver->count, sizeof *driver->connections);
  int64_t *times = must_allocate((size_t)(driver->count * options->pipeline), sizeof *times);
  driver->issue_times = times;
  for (int64_t i = 0; i < driver->count; i++)
    driver->connections[i] = (struct connection){.driver = driver,
                                                 .index = number + i * options->threads,
                                                 .issue_times = times + i * options->pipeline};

  int err = uv_loop_init(&driver->loop);
  if (err)
    return err;
  driver->has_loop = true;
  if (options->busy_poll) {
    uv_idle_init(&driver->loop, &driver->spin);
    uv_idle_start(&driver->spin, on_spin);
  }
  return uv_async_init(&driver->loop, &driver->stop, on_stop);
}

static int driver_start(struct driver *driver) {
  const struct load_options *options = &driver->load->options;
  int err = options->rate > 0 ? pacer_start(driver) : 0;
  if (err == 0)
    err = -thread_start(&driver->thread, cpus_or(&options->cpus, cpus_allowed()), driver_main,
                        driver);
  driver->has_thread = err == 0;
  return err;
}

static int connect_first(const struct load_options *options, struct endpoint *used,
                         struct error *error) {
  if (options->first_socket <= 0)
    return address_connect(&options->address, used, error);
  used->length = sizeof used->storage;
  int fd = getpeername(options->first_socket, (struct sockaddr *)&used->storage, &used->length) == 0
               ? fcntl(options->first_socket, F_DUPFD_CLOEXEC, 0)
               : -1;
  return fd >= 0 ? fd
                 : fail_with(error, "%s: connection lost: %s", address_format(&options->address).s,
                             strerror(errno));
}

/* The first connection tries each address of the name; the rest go where it went. */
static int connect_all(struct load *load, struct error *error) {
  const struct load_options *options = &load->options;
  struct endpoint *endpoint = &load->endpoint;
  for (int64_t i = 0; i < options->connections; i++) {
    int fd = i == 0 ? connect_first(options, endpoint, error) : endpoint_connect(endpoint);
    if (fd < 0 && i == 0)
      return -1;
    struct driver *driver = &load->drivers[i % options->threads];
    int err = fd < 0 ? -errno : connection_adopt(&driver->connections[i / options->threads], fd);
    if (err && fd >= 0)
      close(fd);
    if (err || interrupted())
      return fail_with(error, "cannot open connection %lld of %lld to %s: %s", (long long)i + 1,
                       (long long)options->connections, address_format(&options->address).s,
                       err ? strerror(-err) : "interrupted");
    /* A connection is open as soon as the kernel queues it. A server that is already under load may
     * never get round to accepting a long queue, so wait until the last one answers. */
    if (i == options->connections - 1 && i >= LONG_QUEUE && !options->http.path)
      echo_probe(&driver->connections[i / options->threads], ACCEPT_PATIENCE);
  }
  return 0;
}

static int start(struct load *load, struct error *error) {
  int err = 0;
  for (int64_t i = 0; i < load->options.threads && !err; i++)
    err = driver_init(load, i);
  if (!err && connect_all(load, error) < 0)
    return -1;
  load->started_at = load->harvested_at = clock_now();
  for (int64_t i = 0; i < load->options.threads && !err; i++)
    err = driver_start(&load->drivers[i]);
  return err ? fail_with(error, "cannot start a load thread: %s", strerror(-err)) : 0;
}

int load_start(struct load **out, const struct load_options *options, struct error *error) {
  int64_t threads = min64(options->threads, options->connections);
  int64_t needed = options->connections + threads * FILES_PER_DRIVER + OTHER_FILES;
  int64_t limit = raise_file_limit();
  if (needed > limit)
    return fail_with(error,
                     "%lld connections need %lld file descriptors, and the hard limit is "
                     "%lld; raise ulimit -n",
                     (long long)options->connections, (long long)needed, (long long)limit);

  struct load *load = must_allocate(1, sizeof *load);
  load->options = *options;
  load->options.threads = threads;
  load->drivers = must_allocate((size_t)threads, sizeof *load->drivers);
  load->protocol = options->http.path ? &protocol_http : &protocol_echo;
  load->protocol->prepare(load);
  if (start(load, error) < 0) {
    load_stop(load);
    return -1;
  }
  *out = load;
  return 0;
}

static void read_state(const struct driver *driver, int64_t now, struct load_state *state) {
  for (int64_t i = 0; i < driver->count; i++) {
    const struct connection *connection = &driver->connections[i];
    int64_t answered = connection->received.request;
    state->open += connection->open;
    state->served += connection->open && answered > 0;
    state->unanswered += connection->due - answered;
    if (connection->open && connection->due > answered)
      state->longest_wait =
          max64(state->longest_wait, now - connection_request_time(connection, answered));
  }
  for (int fault = 0; fault < FAULT_COUNT; fault++) {
    state->faults[fault] += driver->faults[fault];
    state->errors += driver->faults[fault];
  }
  state->status = driver->status ? driver->status : state->status;
  state->resent += driver->resent;
  if (state->first_error.text[0] == '\0')
    state->first_error = driver->first_error;
}

void load_harvest(struct load *load, struct load_window *window, struct load_state *state) {
  /* With every mutex held, the window ends at the same instant for all threads. */
  for (int64_t i = 0; i < load->options.threads; i++)
    pthread_mutex_lock(&load->drivers[i].mutex);
  int64_t now = clock_now();
  *state = (struct load_state){0};
  for (int64_t i = 0; i < load->options.threads; i++) {
    struct driver *driver = &load->drivers[i];
    read_state(driver, now, state);
    if (window)
      load_window_add(window, &driver->window);
    load_window_clear(&driver->window);
    pthread_mutex_unlock(&driver->mutex);
  }
  if (window)
    window->elapsed += now - load->harvested_at;
  load->harvested_at = now;
}

int load_pin(struct load *load, const cpu_set_t *cpus) {
  int err = 0;
  for (int64_t i = 0; i < load->options.threads && !err; i++)
    err = pthread_setaffinity_np(load->drivers[i].thread, sizeof *cpus,
                                 cpus_or(cpus, cpus_allowed()));
  return err;
}

pid_t load_thread_id(const struct load *load) {
  return load->drivers[0].thread_id;
}

void load_stop(struct load *load) {
  if (!load)
    return;
  for (int64_t i = 0; i < load->options.threads; i++) {
    load->drivers[i].stopping = true;
    if (load->drivers[i].has_thread)
      uv_async_send(&load->drivers[i].stop);
  }
  for (int64_t i = 0; i < load->options.threads && load->drivers[i].load; i++) {
    struct driver *driver = &load->drivers[i];
    if (driver->has_thread)
      pthread_join(driver->thread, NULL);
    if (driver->has_loop) {
      uv_walk(&driver->loop, close_handle, NULL);
      uv_run(&driver->loop, UV_RUN_DEFAULT);
      if (uv_loop_close(&driver->loop) != 0)
        abort(); /* a handle outlived the walk */
    }
    if (driver->timer_fd >= 0)
      close(driver->timer_fd);
    pthread_mutex_destroy(&driver->mutex);
    free(driver->issue_times);
    free(driver->connections);
  }
  free(load->requests);
  free(load->drivers);
  free(load);
}
