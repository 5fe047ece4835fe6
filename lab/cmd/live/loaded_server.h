/* A server and its load that keep running while their settings change. */
#ifndef LAB_CMD_LIVE_LOADED_SERVER_H
#define LAB_CMD_LIVE_LOADED_SERVER_H

#include "lab/measure/quota.h"
#include "lab/measure/trial.h"

#define RECENT_SLICES 25

/* What happened between two readings. */
struct slice {
  struct load_window window;
  json_t *stats_before;
  struct throttling throttling_before;
};

struct loaded_server {
  struct subject subject; /* its setup is the one in force */
  struct load *load;      /* NULL while the server is down */
  struct load_state state;
  json_t *stats;                /* the latest */
  struct throttling throttling; /* likewise */

  /* Since the last change: all of it, and its latest slices. */
  struct slice whole;
  struct slice slices[RECENT_SLICES];
  size_t slice_count;
  struct load_window scratch;
};

/* Each takes the server down if it fails. */

/* Starts the server if it is down, and restarts it if a setting cannot change while it runs. */
int loaded_server_apply(struct loaded_server *loaded, const struct server_spec *server,
                        const struct setup *setup, struct error *error);
int loaded_server_read(struct loaded_server *loaded, struct error *error);
json_t *loaded_server_lanes(struct loaded_server *loaded, int64_t window, int columns,
                            struct error *error);

void loaded_server_stop(struct loaded_server *loaded);

/* Both give a run, which is blank if nothing was read since the last change. The
 * first covers the last second, or longer if requests are scarce. */
struct run loaded_server_recent(struct loaded_server *loaded);
struct run loaded_server_since_change(const struct loaded_server *loaded);

#endif
