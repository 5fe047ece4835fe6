#include "lab/live/session.h"

#include "common/program.h"
#include "common/suspension.h"
#include "common/work.h"
#include "lab/result/cells.h"
#include "lab/result/file.h"
#include "lab/run/plan.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

#define NOTICE_TIME (4 * SECOND)
#define BASELINE_TIME (250 * MS)
#define RETRY_TIME SECOND

/* These keep the record, and so memory, bounded. */
#define MAX_RECORDED_CELLS 500
#define MAX_RECORDED_RUNS 20

void session_notify(struct session *session, const char *format, ...) {
  va_list args;
  va_start(args, format);
  session->view.notice = text_of_list(format, args);
  va_end(args);
  session->view.notice_until = clock_now() + NOTICE_TIME;
}

/* The fastest of several stretches: the one that was not disturbed. */
static double measure_lone_work(void) {
  enum { UNITS = 100000 };
  uint64_t state = WORK_SEED;
  int64_t best = INT64_MAX;
  for (int stretch = 0; stretch < 20; stretch++) {
    int64_t start = clock_now();
    for (int i = 0; i < UNITS; i++)
      state = work_unit(state);
    best = min64(best, clock_now() - start);
  }
  return UNITS / to_seconds(best);
}

/* Its spinner has a unit of its own. */
static double measure_lone_python(const json_t *server, struct error *error) {
  struct subject subject = {server, steadiest_setup(topology_here())};
  const struct timing timing = timing_fixed(1, BASELINE_TIME);
  subject.setup.settings.spinners = 1;
  subject.setup.connections = 0;
  json_t *run = trial_run(&subject, &timing, error);
  double work = field_number(run, "spinner_work_per_s");
  json_decref(run);
  return work;
}

static int measure_baselines(struct loaded_server *loaded, struct performer *performer,
                             struct setup setup, struct error *error) {
  bool is_python = server_has_probe(performer->server);
  performer->lone_work =
      is_python ? measure_lone_python(performer->server, error) : measure_lone_work();
  if (isnan(performer->lone_work))
    return -1;
  setup.settings.spinners = setup.settings.chatty_spinners = 0;
  for (setup.placement = 0; setup.placement < PLACEMENT_COUNT; setup.placement++) {
    if (server_check(performer->server, &setup, error) < 0)
      continue;
    for (struct attempt attempt = {0}; attempt_again(&attempt);) {
      if (loaded_server_apply(loaded, performer->server, &setup, error) < 0)
        return -1;
      sleep_until(clock_now() + BASELINE_TIME);
      if (loaded_server_read(loaded, error) < 0)
        return -1;
    }
    performer->baselines[setup.placement] = load_window_rps(&loaded->whole.window);
  }
  return 0;
}

static int put_on_stage(struct session *session, struct error *error) {
  const struct performer *performer = &session->performers[session->on_stage];
  session->view.lone_work = performer->lone_work;
  session->view.python =
      session->on_stage == REAL_PYTHON ? field_text(performer->server, "name") : NULL;
  return loaded_server_apply(&session->loaded, performer->server, &session->view.setup, error);
}

int session_start(struct session *session, const struct setup *setup, struct error *error) {
  session->view.setup = *setup;
  session->view.quota = quota_here()->cpus;
  for (size_t i = PERFORMERS; i-- > 0;)
    if (session->performers[i].server &&
        measure_baselines(&session->loaded, &session->performers[i], *setup, error) < 0)
      return -1;
  if (put_on_stage(session, error) < 0)
    return -1;
  session->next_frame = clock_now() + FRAME_TIME;
  session->suspensions = suspensions();
  return 0;
}

static void show(struct view *view, json_t *run, json_t *lanes) {
  json_decref(view->run);
  json_decref(view->lanes);
  view->run = run;
  view->lanes = lanes;
}

void session_stop(struct session *session) {
  loaded_server_stop(&session->loaded);
  show(&session->view, NULL, NULL);
}

static json_t *cell_for(json_t *result, const struct subject *subject) {
  const struct setup *setup = &subject->setup;
  bool is_python = server_has_probe(subject->server);
  json_t *cells = field_at(result, "cells");
  size_t i;
  json_t *cell;
  json_array_foreach(cells, i, cell) {
    struct setup other;
    struct error error;
    if (cell_is_convoy(cell) != is_python && setup_from_cell(&other, cell, &error) == 0 &&
        memcmp(&other, setup, sizeof other) == 0)
      return cell;
  }
  if (json_array_size(cells) == MAX_RECORDED_CELLS)
    json_array_remove(cells, 0);
  return plan_add_cell(result, is_python ? REAL_PYTHON : OUR_SERVER, setup);
}

/* The time since the last change becomes a run of that setting's cell. */
static void record(const struct session *session, json_t *result) {
  json_t *run = loaded_server_since_change(&session->loaded);
  if (!run)
    return;
  json_t *cell = cell_for(result, &session->loaded.subject);
  json_t *runs = field_at(cell, "runs");
  if (json_array_size(runs) == MAX_RECORDED_RUNS)
    json_array_remove(runs, 0);
  json_array_append_new(runs, run);
  field_put_text(cell, "status", "done");
  cell_summarize(cell);
}

void session_save(struct session *session) {
  char name[48];
  struct tm now;
  struct error error;
  strftime(name, sizeof name, "convoy-live-%Y%m%d-%H%M%S.json",
           localtime_r(&(time_t){time(NULL)}, &now));
  const char *path = session->save_path ? session->save_path : name;
  json_t *copy = json_deep_copy(session->result);
  record(session, copy);
  cells_relate(field_at(copy, "cells"));
  if (result_save(copy, path, &error) < 0)
    session_notify(session, "Not saved: %s.", error.text);
  else
    session_notify(session, "Saved the settings so far in %s, for convoy report.", path);
  json_decref(copy);
}

static void apply(struct session *session) {
  struct error error;
  bool running = put_on_stage(session, &error) == 0;
  if (!running)
    session_notify(session, "Cannot run the server, and will try again: %s.", error.text);
  session->next_frame = clock_now() + (running ? FRAME_TIME : RETRY_TIME);
}

void session_change(struct session *session, const struct setup *setup, const char *mark) {
  record(session, session->result);
  session->view.setup = *setup;
  session->view.paused = false;
  snprintf(session->pending_mark, sizeof session->pending_mark, "%s", mark);
  text_make_printable(session->pending_mark);
  apply(session);
}

/* What was read before a suspension is sound, and the time since is not. */
static void start_afresh(struct session *session) {
  record(session, session->result);
  apply(session);
  session->suspensions = suspensions();
  snprintf(session->pending_mark, sizeof session->pending_mark, "suspended");
}

static void add_point(struct session *session) {
  struct view *view = &session->view;
  struct point *point = &view->history[view->history_count++ % HISTORY_POINTS];
  point->rps = field_number(view->run, "rps");
  memcpy(point->mark, session->pending_mark, sizeof point->mark);
  session->pending_mark[0] = '\0';
}

/* Time spent with no spinner measures the baseline better than the start did. */
static void update_baseline(struct session *session) {
  const struct setup *setup = &session->view.setup;
  double *baseline = &session->performers[session->on_stage].baselines[setup->placement];
  if (setup->settings.spinners + setup->settings.chatty_spinners == 0 &&
      session->loaded.whole.window.elapsed > BASELINE_TIME)
    *baseline = field_number(session->view.run, "rps");
  session->view.baseline_rps = *baseline;
}

void session_frame(struct session *session, int lane_columns) {
  struct loaded_server *loaded = &session->loaded;
  struct view *view = &session->view;
  struct error error;
  if (!loaded->load) {
    apply(session);
    return;
  }
  if (suspensions() != session->suspensions) {
    start_afresh(session);
    return;
  }
  session->next_frame = clock_now() + FRAME_TIME;
  json_t *lanes = loaded_server_read(loaded, &error) == 0
                      ? loaded_server_lanes(loaded, view->zoom, lane_columns, &error)
                      : NULL;
  if (!lanes) {
    session_notify(session, "Restarting the server: %s.", error.text);
    snprintf(session->pending_mark, sizeof session->pending_mark, "restart");
    session->next_frame = clock_now();
  } else if (view->paused) {
    json_decref(lanes);
  } else {
    show(view, loaded_server_recent(loaded), lanes);
    view->oldest_request = loaded->state.longest_wait;
    update_baseline(session);
    add_point(session);
  }
}
