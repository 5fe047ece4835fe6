#include "server/trace.h"

#include "common/program.h"
#include "counters/trace.h"
#include "server/acceptor.h"
#include "server/worker.h"

#include <stdlib.h>

static size_t read_worker(const void *source, convoy_gil_event_t *events, size_t max,
                          uint64_t *dropped) {
  const struct worker *worker = source;
  *dropped = 0;
  return worker->thread ? convoy_gil_trace(worker->thread, events, max, dropped) : 0;
}

static struct track track_of(const struct worker *worker) {
  return (struct track){.name = worker->name,
                        .role = role_name(worker->role),
                        .process = "convoy-server",
                        .pid = 1,
                        .tid = worker->serial,
                        .capacity = (size_t)worker->server->trace_events,
                        .read = read_worker,
                        .source = worker};
}

/* Returns the new count. With `tracks` NULL it only counts. */
static size_t add_tracks(struct track *tracks, size_t count, const struct worker_list *list) {
  const struct worker *worker;
  TAILQ_FOREACH(worker, list, link) {
    if (worker->thread && tracks)
      tracks[count] = track_of(worker);
    count += worker->thread != NULL;
  }
  return count;
}

int trace_save(struct server *server, const char *path, struct error *error) {
  const struct settings *settings = &server->settings;
  pthread_mutex_lock(&server->mutex);
  size_t count = add_tracks(NULL, server->traced_count, &server->workers);
  struct track *tracks = must_allocate(count, sizeof *tracks);
  const struct trace trace = {
      .tracks = tracks,
      .count = add_tracks(tracks, add_tracks(tracks, 0, &server->traced), &server->workers),
      .origin = server->started_at,
      .dropped = server->untraced_events,
      .about = json_pack("{ss sf ss}", "policy", convoy_gil_policy_name((size_t)settings->policy),
                         "interval_us", (double)settings->interval / US, "spinner_mode",
                         spinner_mode_name((size_t)settings->spinner_mode))};
  int status = trace_write_file(path, &trace, error);
  pthread_mutex_unlock(&server->mutex);
  json_decref(trace.about);
  free(tracks);
  return status;
}

json_t *trace_lanes(struct server *server, int64_t window, size_t columns) {
  struct track tracks[MAX_LANES];
  size_t count = 0;
  pthread_mutex_lock(&server->mutex);
  for (enum role role = 0; role < ROLE_COUNT; role++) {
    const struct worker *worker;
    TAILQ_FOREACH(worker, &server->workers, link) {
      if (worker->role == role && worker->run != acceptor_run && !worker->dismissed &&
          count < MAX_LANES)
        tracks[count++] = track_of(worker);
    }
  }
  json_t *lanes = lanes_draw(tracks, count, window, columns);
  pthread_mutex_unlock(&server->mutex);
  return lanes;
}
