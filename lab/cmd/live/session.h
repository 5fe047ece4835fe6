/* A live session: keeps the server running, the view current, and a record of each setting tried.
 */
#ifndef LAB_CMD_LIVE_SESSION_H
#define LAB_CMD_LIVE_SESSION_H

#include "lab/cmd/live/loaded_server.h"
#include "lab/cmd/live/view.h"
#include "lab/result/result.h"

#define FRAME_TIME (200 * MS)

/* The servers that a session can put on stage, as they stand in its result. */
enum { OUR_SERVER, REAL_PYTHON, PERFORMERS };

struct performer {
  struct server_spec server; /* of no known kind if it takes no part */
  double baselines[PLACEMENT_COUNT];
  double lone_work;
};

/* Big: keep it off the stack. */
struct session {
  struct loaded_server loaded;
  struct view view;
  struct result result;
  const char *save_path; /* NULL for a new name each time */
  struct performer performers[PERFORMERS];
  size_t on_stage; /* which of them, from the next change on */
  int64_t next_frame;
  unsigned suspensions; /* those that have been dealt with */
  char pending_mark[sizeof((struct point *)0)->mark];
  size_t tour_step;
  struct text caption;
};

/* Measures each performer's baselines, then applies `setup`. Stop it even if it fails. */
int session_start(struct session *session, const struct setup *setup, struct error *error);
void session_stop(struct session *session);

/* Reads the server, or restarts it if it is down, or its figures after a suspension. */
void session_frame(struct session *session, int lane_columns);

/* `mark` goes on the chart. */
void session_change(struct session *session, const struct setup *setup, const char *mark);

void session_save(struct session *session);
void session_notify(struct session *session, const char *format, ...) PRINTF_LIKE(2);

#endif
