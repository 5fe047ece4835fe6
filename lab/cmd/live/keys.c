#include "lab/cmd/live/keys.h"

#include "lab/cmd/live/tour.h"

#include <ctype.h>
#include <curses.h>

#define MAX_LIVE_SPINNERS 64

static const int64_t intervals[] = {US, 10 * US, 100 * US, MS, 5 * MS, 10 * MS, 100 * MS};
static const int64_t zooms[] = {200 * US, MS, 5 * MS, 25 * MS, 100 * MS, SECOND};

/* The nearest rung above or below `value`, or `value` itself at the ladder's end. */
static int64_t climb(const int64_t *ladder, size_t rungs, int64_t value, int direction) {
  for (size_t i = 0; i < rungs; i++) {
    int64_t rung = ladder[direction > 0 ? i : rungs - 1 - i];
    if (direction > 0 ? rung > value : rung < value)
      return rung;
  }
  return value;
}

static void change_spinners(struct session *session, int by) {
  struct setup setup = session->view.setup;
  int64_t count = setup.settings.spinners + by;
  if (count < 0 || (by > 0 && count > MAX_LIVE_SPINNERS))
    return;
  setup.settings.spinners = count;
  session_change(session, &setup, text_of("%d spinner%s", (int)count, count == 1 ? "" : "s").s);
}

static void change_interval(struct session *session, int direction) {
  struct setup setup = session->view.setup;
  setup.settings.interval =
      climb(intervals, COUNT_OF(intervals), setup.settings.interval, direction);
  if (setup.settings.interval != session->view.setup.settings.interval)
    session_change(session, &setup, format_duration((double)setup.settings.interval).s);
}

/* Moves to the next name on an axis, or the one before, among those that can run here. */
static void cycle(struct session *session, const char *name, int direction) {
  const struct flag *axis = axis_find(name);
  struct setup setup = session->view.setup;
  struct error why;
  int64_t *value = flag_field(axis, &setup);
  int64_t count = 1;
  while (axis->choice((size_t)count))
    count++;
  do
    *value = (*value + count + direction) % count;
  while (server_check(&session->loaded.subject.server, &setup, &why) < 0 &&
         *value != flag_get(axis, &session->view.setup));
  session_change(session, &setup, axis->choice((size_t)*value));
}

static void zoom(struct view *view, int direction) {
  int64_t next = climb(zooms, COUNT_OF(zooms), view->zoom, direction);
  view->zoom = next != view->zoom ? next : zooms[direction > 0 ? 0 : COUNT_OF(zooms) - 1];
  view->paused = false;
}

void keys_go_to_step(struct session *session, size_t step) {
  bool has_python = session->performers[REAL_PYTHON].server.kind != SERVER_UNKNOWN;
  if (step >= tour_length(has_python)) {
    session_notify(session, "That was the last step. Every key still works; q quits.");
    return;
  }
  struct tour_stop stop = tour_stop(step, has_python, &session->view.setup);
  session->on_stage = stop.is_python ? REAL_PYTHON : OUR_SERVER;
  session->tour_step = step;
  session->caption = stop.caption;
  session->view.caption = session->caption.s;
  session->view.zoom = stop.zoom;
  session->view.notice_until = 0;
  session_change(session, &stop.setup, text_of("%zu", step + 1).s);
}

/* Returns whether the key was the tour's. Presenters' remotes send the page keys. */
static bool handle_tour_key(struct session *session, int key) {
  bool forward = key == ' ' || key == KEY_NPAGE;
  bool back = key == 'b' || key == KEY_PPAGE || key == KEY_BACKSPACE;
  if (forward || (back && session->tour_step > 0))
    keys_go_to_step(session, forward ? session->tour_step + 1 : session->tour_step - 1);
  return forward || back;
}

bool keys_handle(struct session *session, int key) {
  struct view *view = &session->view;
  int direction = key < 128 && isupper(key) ? -1 : 1;
  key = key < 128 ? tolower(key) : key;
  if (key == KEY_RESIZE || key == 'q')
    return key != 'q';
  if (view->help) {
    view->help = false;
    return true;
  }
  if (view->caption && handle_tour_key(session, key))
    return true;

  if (key == '+' || key == '=' || key == KEY_UP)
    change_spinners(session, 1);
  else if (key == '-' || key == '_' || key == KEY_DOWN)
    change_spinners(session, -1);
  else if (key == ']' || key == KEY_RIGHT)
    change_interval(session, 1);
  else if (key == '[' || key == KEY_LEFT)
    change_interval(session, -1);
  else if (key == 'p' || key == 'c' || key == 'm')
    cycle(session, key == 'p' ? "policy" : key == 'c' ? "placement" : "spinner-mode", direction);
  else if (key == 'z')
    zoom(view, -direction);
  else if (key == ' ' || key == 'f')
    view->paused = !view->paused;
  else if (key == 's')
    session_save(session);
  else if (key == '?' || key == 'h')
    view->help = true;
  return true;
}
