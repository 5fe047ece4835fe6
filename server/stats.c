#include "server/stats.h"

#include "common/program.h"
#include "server/worker.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

/* Several times what a reading takes when nothing interrupts it. */
#define READING_BASE (200 * US)
#define READING_EACH US
#define READING_ATTEMPTS 8

static json_t *put_tally(json_t *entry, const struct tally *tally) {
  tally_put_lock(entry, tally);
  field_put_count(entry, "requests", (int64_t)tally->requests);
  field_put_count(entry, "work", (int64_t)tally->work);
  return entry;
}

static void add_thread(json_t *threads, const char *name, enum role role, const cpu_set_t *cpus,
                       const struct tally *tally) {
  json_t *entry =
      json_pack("{ss ss ss}", "name", name, "role", role_name(role), "cpus", cpus_format(cpus).s);
  json_array_append_new(threads, put_tally(entry, tally));
}

/* Reads every worker's counters, and returns the time to which they belong. That has to be one
 * instant as nearly as can be, so nothing else is done meanwhile, and a reading during which we
 * lost the CPU is made again. */
static int64_t read_workers(struct server *server) {
  for (int attempt = 1;; attempt++) {
    int64_t start = clock_now();
    int64_t allowed = READING_BASE;
    struct worker *worker;
    TAILQ_FOREACH(worker, &server->workers, link) {
      worker->reading = worker_tally(worker);
      allowed += READING_EACH;
    }
    int64_t took = clock_now() - start;
    if (took <= allowed || attempt == READING_ATTEMPTS)
      return start + took / 2;
  }
}

static void reset_longest_waits(struct server *server) {
  struct worker *worker;
  for (enum role role = 0; role < ROLE_COUNT; role++)
    server->ended[role].lock.longest_wait_ns = 0;
  TAILQ_FOREACH(worker, &server->workers, link) {
    if (worker->thread)
      convoy_gil_reset_longest_wait(worker->thread);
  }
}

/* Adds each worker to `totals`. A spinner that was dismissed counts there, but is not listed. */
static json_t *list_threads(struct server *server, struct tally totals[ROLE_COUNT]) {
  json_t *threads = json_array();
  const struct tally ended_io = totals[ROLE_IO];
  struct worker *worker;
  TAILQ_FOREACH(worker, &server->workers, link) {
    tally_add(&totals[worker->role], &worker->reading);
    if (!worker->dismissed || server->stopping)
      add_thread(threads, worker->name, worker->role, worker_cpus(worker), &worker->reading);
  }
  if (CPU_COUNT(&server->ended_io_cpus) > 0)
    add_thread(threads, "io", ROLE_IO, &server->ended_io_cpus, &ended_io);
  return threads;
}

static json_t *collect(struct server *server, bool mark) {
  json_t *stats = json_pack("{si}", "format_version", FORMAT_VERSION);
  struct tally totals[ROLE_COUNT];

  pthread_mutex_lock(&server->mutex);
  field_put_number(stats, "elapsed_s", to_seconds(read_workers(server) - server->started_at));
  memcpy(totals, server->ended, sizeof totals);
  if (mark)
    reset_longest_waits(server);
  for (const struct flag *flag = settings_flags; flag->name; flag++)
    if (flag->field)
      json_object_set_new(stats, flag->field,
                          setting_to_json(flag, flag_get(flag, &server->settings)));
  json_t *threads = list_threads(server, totals);
  pthread_mutex_unlock(&server->mutex);

  struct tally all = {0};
  json_t *by_role = json_object();
  for (enum role role = 0; role < ROLE_COUNT; role++) {
    tally_add(&all, &totals[role]);
    json_object_set_new(by_role, role_name(role), put_tally(json_object(), &totals[role]));
  }
  json_t *connections = json_object();
  field_put_count(connections, "open", server->open_connections);
  field_put_count(connections, "accepted", server->accepted);
  field_put_count(connections, "refused", server->refused);
  field_put_count(connections, "timed_out", server->timed_out);
  field_put_count(connections, "reset", server->reset);

  field_put_number(stats, "timer_slack_us", prctl(PR_GET_TIMERSLACK) / 1e3);
  field_put_count(stats, "requests", (int64_t)all.requests);
  field_put_count(stats, "bytes_echoed", (int64_t)all.bytes);
  field_put_count(stats, "switches", (int64_t)all.lock.switches);
  json_object_set_new(stats, "connections", connections);
  json_object_set_new(stats, "totals", by_role);
  json_object_set_new(stats, "threads", threads);
  return stats;
}

json_t *stats_collect(struct server *server) {
  return collect(server, false);
}

json_t *stats_mark(struct server *server) {
  return collect(server, true);
}

/* Past stdio: a reader that has stalled must not leave stdout locked against the exit. */
void stats_print(void *server) {
  json_t *stats = stats_collect(server);
  char *line = json_dumps(stats, DUMP_DIGITS);
  if (!line || dprintf(STDOUT_FILENO, "%s\n", line) < 0)
    complain("cannot print the stats: %s", strerror(errno));
  free(line);
  json_decref(stats);
}
