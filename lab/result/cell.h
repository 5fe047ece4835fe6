/* One combination of settings, with its runs and what they add up to. */
#ifndef LAB_RESULT_CELL_H
#define LAB_RESULT_CELL_H

#include "lab/result/axes.h"
#include "lab/result/run.h"
#include "lab/result/spread.h"

enum cell_status { CELL_PENDING, CELL_DONE, CELL_SKIPPED, CELL_FAILED };
enum cell_flag {
  CELL_UNSTABLE,
  CELL_WIDE,
  CELL_FEW,
  CELL_BUSY,
  CELL_STEAL,
  CELL_THROTTLED,
  CELL_BEHIND
};
enum cell_extra { EXTRA_RUNS, EXTRA_LENGTH };

/* Each gives NULL past the last. */
const char *cell_status_name(size_t status);
const char *cell_flag_name(size_t flag);

/* A text that it does not have is NULL, and a figure NaN. */
struct cell {
  /* Its place on the axes, which never changes. */
  char *server;
  struct setup setup;      /* at the default on the next two's axes */
  axis_set absent;         /* those on which the server goes its own way */
  char *foreign[MAX_AXES]; /* as a file had it, a value that this release cannot take */
  bool probe;
  bool own_workload; /* a service that starts whatever threads it likes, and takes no spinners */
  char *beside;      /* the second path of a mixed load, whose clients take the place of spinners */

  int status; /* an enum cell_status */
  char *reason;
  struct run *runs;
  size_t run_count;

  struct spread rps;
  struct measures measures;
  unsigned flags; /* a bit for each enum cell_flag */
  double model_rps, ratio_to_convoy;

  /* For cells that a command picked one by one. */
  char *label;
  char *part;     /* in the demo's story */
  char *scenario; /* of the scoreboard */
  int extra;      /* an enum cell_extra, or NO_CHOICE */
  char *table;    /* the published one that it belongs to */
  double published_rps;

  /* In a report of several results. */
  int result_number;
  double ratio_to_first;

  json_t *json; /* as it was read, with any fields that only a later release knows */
};

/* A path in a cell's JSON; MEASURE_PATH has those of its measures. */
#define CELL_PATH(path) MEMBER_PATH(struct cell, path)

/* Keeps a reference to `json`. */
struct cell *cell_from_json(json_t *json);

/* Brings that same object up to date, and lends it. */
json_t *cell_to_json(const struct cell *cell);

void cell_free(struct cell *cell);

void cell_add_run(struct cell *cell, const struct run *run);
void cell_drop_oldest_run(struct cell *cell);

/* Of a figure, over the runs. */
struct spread cell_spread(const struct cell *cell, run_figure figure);

void cell_set_status(struct cell *cell, enum cell_status status, const char *reason);

/* False if the axis is absent or foreign. */
bool cell_knows(const struct cell *cell, const char *axis);

bool cell_has_flag(const struct cell *cell, enum cell_flag flag);
bool cell_has_placement(const struct cell *cell, enum placement placement);
bool cell_has_policy(const struct cell *cell, const char *policy);
bool cell_is_convoy(const struct cell *cell);
int64_t cell_spinners(const struct cell *cell); /* plain, chatty, and clients of a second path */
bool cell_may_compute(const struct cell *cell); /* it has spinners, or a workload of its own */
bool cell_has_rate(const struct cell *cell);
double cell_interval_us(const struct cell *cell);

/* The spinners' work, or a second path's RPS. Where only the probe sees them, their share of the
 * lock stands in. */
bool cell_counts_work(const struct cell *cell);
run_figure cell_work_figure(const struct cell *cell);
double cell_work(const struct cell *cell);

#endif
