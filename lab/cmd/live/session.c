#include "lab/cmd/live/session.h"

#include "common/program.h"
#include "common/suspension.h"
#include "common/work.h"
#include "lab/measure/plan.h"
#include "lab/result/cell_summary.h"
#include "lab/result/overwrite.h"
#include "lab/result/relations.h"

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
static double measure_lone_python(const struct server_spec *server, struct error *error) {
  struct subject subject = {*server, steadiest_setup(topology_here())};
  const struct timing timing = timing_fixed(1, BASELINE_TIME);
  subject.setup.settings.spinners = 1;
  subject.setup.connections = 0;
  struct run run;
  return trial_run(&subject, &timing, &run, error) == 0 ? run.measures.spinner_work_per_s : NAN;
}

static int measure_baselines(struct loaded_server *loaded, struct performer *performer,
                             struct setup setup, struct error *error) {
  bool is_python = performer->server.probe;
  performer->lone_work =
      is_python ? measure_lone_python(&performer->server, error) : measure_lone_work();
  if (isnan(performer->lone_work))
    return -1;
  setup.settings.spinners = setup.settings.chatty_spinners = 0;
  for (setup.placement = 0; setup.placement < PLACEMENT_COUNT; setup.placement++) {
    if (server_check(&performer->server, &setup, error) < 0)
      continue;
    for (struct attempt attempt = {0}; attempt_again(&attempt);) {
      if (loaded_server_apply(loaded, &performer->server, &setup, error) < 0)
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
  session->view.python = session->on_stage == REAL_PYTHON ? performer->server.name.s : NULL;
  return loaded_server_apply(&session->loaded, &performer->server, &session->view.setup, error);
}

int session_start(struct session *session, const struct setup *setup, struct error *error) {
  session->view.setup = *setup;
  session->view.run = run_blank();
  session->view.quota = quota_here()->cpus;
  for (size_t i = PERFORMERS; i-- > 0;)
    if (session->performers[i].server.kind != SERVER_UNKNOWN &&
        measure_baselines(&session->loaded, &session->performers[i], *setup, error) < 0)
      return -1;
  if (put_on_stage(session, error) < 0)
    return -1;
  session->next_frame = clock_now() + FRAME_TIME;
  session->suspensions = suspensions();
  return 0;
}

void session_stop(struct session *session) {
  loaded_server_stop(&session->loaded);
  json_decref(session->view.lanes);
  session->view.lanes = NULL;
}

static struct cell *cell_for(struct result *result, const struct subject *subject) {
  const struct setup *setup = &subject->setup;
  bool is_python = subject->server.probe;
  for (size_t i = 0; i < result->cells.count; i++) {
    struct cell *cell = result->cells.at[i];
    if (cell_is_convoy(cell) != is_python && memcmp(&cell->setup, setup, sizeof *setup) == 0)
      return cell;
  }
  if (result->cells.count == MAX_RECORDED_CELLS)
    result_drop_oldest_cell(result);
  return plan_add_cell(result, &subject->server, setup);
}

/* The time since the last change becomes a run of that setting's cell. */
static void record(const struct session *session, struct result *result) {
  struct run run = loaded_server_since_change(&session->loaded);
  if (isnan(run.rps))
    return;
  struct cell *cell = cell_for(result, &session->loaded.subject);
  if (cell->run_count == MAX_RECORDED_RUNS)
    cell_drop_oldest_run(cell);
  cell_add_run(cell, &run);
  cell_set_status(cell, CELL_DONE, NULL);
  cell_summarize(cell);
}

void session_save(struct session *session) {
  char name[48];
  struct tm now;
  struct error error;
  strftime(name, sizeof name, "convoy-live-%Y%m%d-%H%M%S.json",
           localtime_r(&(time_t){time(NULL)}, &now));
  const char *path = session->save_path ? session->save_path : name;
  struct result copy = result_open(json_deep_copy(result_to_json(&session->result)));
  record(session, &copy);
  cells_relate(copy.cells);
  if (overwrite_would_lose(result_to_json(&copy), path))
    session_notify(session, "Not saved: nothing is measured yet, so %s stays as it was.", path);
  else if (result_save(&copy, path, &error) < 0)
    session_notify(session, "Not saved: %s.", error.text);
  else
    session_notify(session, "Saved the settings so far in %s, for convoy report.", path);
  result_close(&copy);
}

static void apply(struct session *session) {
  struct error error;
  bool running = put_on_stage(session, &error) == 0;
  if (!running)
    session_notify(session, "Cannot run the server, and will try again: %s.", error.text);
  session->next_frame = clock_now() + (running ? FRAME_TIME : RETRY_TIME);
}

void session_change(struct session *session, const struct setup *setup, const char *mark) {
  record(session, &session->result);
  session->view.setup = *setup;
  session->view.paused = false;
  snprintf(session->pending_mark, sizeof session->pending_mark, "%s", mark);
  text_make_printable(session->pending_mark);
  apply(session);
}

/* What was read before a suspension is sound, and the time since is not. */
static void start_afresh(struct session *session) {
  record(session, &session->result);
  apply(session);
  session->suspensions = suspensions();
  snprintf(session->pending_mark, sizeof session->pending_mark, "suspended");
}

static void add_point(struct session *session) {
  struct view *view = &session->view;
  struct point *point = &view->history[view->history_count++ % HISTORY_POINTS];
  point->rps = view->run.rps;
  memcpy(point->mark, session->pending_mark, sizeof point->mark);
  session->pending_mark[0] = '\0';
}

/* Time spent with no spinner measures the baseline better than the start did. */
static void update_baseline(struct session *session) {
  const struct setup *setup = &session->view.setup;
  double *baseline = &session->performers[session->on_stage].baselines[setup->placement];
  if (setup->settings.spinners + setup->settings.chatty_spinners == 0 &&
      session->loaded.whole.window.elapsed > BASELINE_TIME)
    *baseline = session->view.run.rps;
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
    json_decref(view->lanes);
    view->lanes = lanes;
    view->run = loaded_server_recent(loaded);
    view->oldest_request = loaded->state.longest_wait;
    update_baseline(session);
    add_point(session);
  }
}
