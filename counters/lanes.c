#include "counters/lanes.h"

#include "common/program.h"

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
static size_t read_since(const struct track *track, convoy_gil_event_t *events, int64_t start) {
  for (size_t max = 256;; max *= 4) {
    uint64_t dropped;
    bool is_all = max >= track->capacity;
    size_t count = track->read(track->source, events, is_all ? track->capacity : max, &dropped);
    if (dropped == 0 || is_all || (count > 1 && (int64_t)events[1].time_ns <= start))
      return count;
  }
}

static json_t *draw(const struct track *track, struct canvas *canvas) {
  for (size_t i = 0; i < canvas->count; i++)
    canvas->columns[i] = (struct column){.asked = false};
  convoy_gil_event_t *events = must_resize(NULL, track->capacity, sizeof *events);
  size_t count = read_since(track, events, canvas->start);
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
  free(events);

  char states[MAX_LANE_COLUMNS];
  for (size_t i = 0; i < canvas->count; i++)
    states[i] = symbol(&canvas->columns[i], canvas->step);
  return json_pack("{so ss ss%}", "name", text_to_json(track->name), "role", track->role, "states",
                   states, canvas->count);
}

json_t *lanes_draw(const struct track *tracks, size_t count, int64_t window, size_t columns) {
  struct canvas canvas = {.step = max64(window / (int64_t)columns, 1), .count = columns};
  /* Ends a little in the past: just now, this very thread has pushed another off its CPU. */
  canvas.start = clock_now() - MS - canvas.step * (int64_t)columns;
  json_t *lanes = json_array();
  for (size_t i = 0; i < count && i < MAX_LANES; i++)
    json_array_append_new(lanes, draw(&tracks[i], &canvas));
  return json_pack("{so}", "lanes", lanes);
}
