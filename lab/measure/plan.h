/* A plan is a result document whose cells have no runs yet. Running it fills them in, so a file
 * saved half-way is also the plan for the rest. */
#ifndef LAB_MEASURE_PLAN_H
#define LAB_MEASURE_PLAN_H

#include "lab/measure/trial.h"
#include "lab/result/result.h"

/* Each describes this machine and the command. A bare one has no server yet, and the other has
 * convoy-server. */
struct result plan_create_bare(int argc, char **argv);
struct result plan_create(int argc, char **argv);

/* Adds a cell for one of the plan's servers, skipped with the reason if it cannot be run. */
struct cell *plan_add_cell(struct result *plan, const struct server_spec *server,
                           const struct setup *setup);

/* A cell with extra runs or extra length gets this many times as much of that. */
#define PLAN_EXTRA 4

void plan_set_timing(struct result *plan, const struct timing *timing);

/* Enough runs for the conclusions that its cells call for. */
int64_t plan_default_runs(const struct result *plan);

/* Fails unless a saved plan is sound and was made on a machine like this one. */
int plan_check_resumable(const struct result *plan, struct error *error);

/* Which of `count` cells has that step of that round. Every other round goes backwards, so that a
 * steady drift favours no cell. */
static inline size_t plan_position(int64_t round, size_t step, size_t count) {
  return round % 2 == 0 ? step : count - 1 - step;
}

struct plan_run {
  const char *save_to;  /* after each run, but see overwrite.h; may be NULL */
  int64_t time_allowed; /* if not 0, no run starts once the runs have taken this long */
};

/* Runs what is missing, a round of all cells at a time, so that drift falls on all alike. A cell
 * that fails is marked and left out from then on. Returns an exit status. */
int plan_run(struct result *plan, const struct plan_run *how);

#endif
