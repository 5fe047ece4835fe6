/* Recent lock events, drawn into one character a column. Done here because the events of a busy
 * server are far too many to send. */
#include "server/trace.h"
#include "server/worker.h"

#include <stdlib.h>

struct column {
  int64_t time_in[CONVOY_GIL_DROP_REQUEST]; /* by state */
  bool asked;
};

struct canvas {
  int64_t start;
  int64_t step;
  size_t count;
  struct column columns[MAX_LANE_COLUMNS];
};

static void paint(struct canvas *canvas, convoy_gil_event_kind_t state, int64_t from, int64_t to) {
  from = max64(from - canvas->start, 0);
  to -= canvas->start;
  for (int64_t i = from / canvas->step; from < to && i < (int64_t)canvas->count; i++) {
    int64_t end = min64(to, (i + 1) * canvas->step);
    canvas->columns[i].time_in[state] += end - from;
    from = end;
  }
}

static char symbol(const struct column *column, int64_t step) {
  int64_t released = column->time_in[CONVOY_GIL_RELEASED];
  int64_t waiting = column->time_in[CONVOY_GIL_WAITING];
  int64_t holding = column->time_in[CONVOY_GIL_HOLDING];
  if (released + waiting + holding == 0)
    return ' ';
  if (column->asked && waiting > step / 4)
    return '!';
  if (holding >= waiting && holding >= released)
    return 'H';
  if (waiting >= released)
    return 'W';
  return holding > 0 ? 'h' : '.';
}

/* Copies no more events than it takes to reach back to `start`. */
static size_t read_since(const struct worker *worker, convoy_gil_event_t *events, int64_t start) {
  size_t limit = (size_t)worker->server->trace_events;
  for (size_t max = 256;; max *= 4) {
    uint64_t dropped;
    size_t count = convoy_gil_trace(worker->thread, events, max, &dropped);
    if (dropped == 0 || max >= limit || (count > 1 && (int64_t)events[1].time_ns <= start))
      return count;
  }
}

static json_t *draw(const struct worker *worker, struct canvas *canvas,
                    convoy_gil_event_t *events) {
  for (size_t i = 0; i < canvas->count; i++)
    canvas->columns[i] = (struct column){.asked = false};
  size_t count = worker->thread ? read_since(worker, events, canvas->start) : 0;
  int64_t end = canvas->start + canvas->step * (int64_t)canvas->count;
  int64_t until = end;
  for (size_t i = count; i-- > 0;) {
    int64_t time = (int64_t)events[i].time_ns;
    if (events[i].kind != CONVOY_GIL_DROP_REQUEST) {
      paint(canvas, events[i].kind, time, until);
      until = time;
    } else if (time >= canvas->start && time < end) {
      canvas->columns[(time - canvas->start) / canvas->step].asked = true;
    }
  }

  char states[MAX_LANE_COLUMNS];
  for (size_t i = 0; i < canvas->count; i++)
    states[i] = symbol(&canvas->columns[i], canvas->step);
  return json_pack("{ss ss ss%}", "name", worker->name, "role", role_name(worker->role), "states",
                   states, canvas->count);
}

json_t *trace_lanes(struct server *server, int64_t window, size_t columns) {
  struct canvas canvas = {.step = max64(window / (int64_t)columns, 1), .count = columns};
  /* Ends a little in the past: just now, this very thread has pushed a worker off its CPU. */
  canvas.start = clock_now() - MS - canvas.step * (int64_t)columns;
  convoy_gil_event_t *events = malloc((size_t)server->trace_events * sizeof *events);
  if (!events)
    return NULL;

  json_t *lanes = json_array();
  pthread_mutex_lock(&server->mutex);
  for (enum role role = 0; role < ROLE_COUNT; role++) {
    const struct worker *worker;
    TAILQ_FOREACH(worker, &server->workers, link) {
      if (worker->role == role && worker->run != acceptor_run && !worker->dismissed &&
          json_array_size(lanes) < MAX_LANES)
        json_array_append_new(lanes, draw(worker, &canvas, events));
    }
  }
  pthread_mutex_unlock(&server->mutex);
  free(events);
  return json_pack("{so}", "lanes", lanes);
}
