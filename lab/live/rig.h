/* A server and its load that keep running while their settings change. */
#ifndef LAB_LIVE_RIG_H
#define LAB_LIVE_RIG_H

#include "lab/run/quota.h"
#include "lab/run/trial.h"

#define RIG_SLICES 25

/* What happened between two readings. */
struct slice {
  struct load_window window;
  json_t *stats_before;
  struct throttling throttling_before;
};

struct rig {
  struct subject subject; /* its setup is the one in force */
  struct load *load;      /* NULL while the rig is down */
  struct load_state state;
  json_t *stats;                /* the latest */
  struct throttling throttling; /* likewise */

  /* Since the last change: all of it, and its latest slices. */
  struct slice whole;
  struct slice slices[RIG_SLICES];
  size_t slice_count;
  struct load_window scratch;
};

/* Each takes the rig down if it fails. */

/* Starts the rig if it is down, and restarts it if a setting cannot change while it runs. */
int rig_apply(struct rig *rig, const json_t *server, const struct setup *setup,
              struct error *error);
int rig_read(struct rig *rig, struct error *error);
json_t *rig_lanes(struct rig *rig, int64_t window, int columns, struct error *error);

void rig_stop(struct rig *rig);

/* Both give a run, as in a result file, or NULL if nothing was read since the last change. The
 * first covers the last second, or longer if requests are scarce. */
json_t *rig_recent(struct rig *rig);
json_t *rig_since_change(const struct rig *rig);

#endif
