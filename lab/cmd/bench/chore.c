#include "lab/cmd/bench/chore.h"

#include "lab/assets.h"
#include "lab/measure/subject.h"

#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>

#define TIMEOUT (600 * SECOND)

double chore_run(const struct chore *chore, struct error *error) {
  json_t *argv = json_array();
  argv_add(argv, "%s", chore->python);
  argv_add(argv, "-I");
  argv_add(argv, "-");
  argv_add(argv, "%s", chore->name);
  argv_add(argv, "%s", chore->amount.s);
  if (chore->interval > 0)
    argv_add(argv, "%.9f", to_seconds(chore->interval));
  cpu_set_t core;
  CPU_ZERO(&core);
  CPU_SET((size_t)topology_here()->core_a, &core);
  const struct child_options options = {argv, chore->is_pinned ? &core : NULL,
                                        .input = asset_chores_py, .variables = chore->variables};
  struct child child;
  bool done =
      child_start(&child, &options, error) == 0 && child_await(&child, NULL, TIMEOUT, error) == 0;
  double figure = done ? strtod(child.output, NULL) : NAN;
  child_stop(&child);
  json_decref(argv);
  return figure;
}

double chore_run_watched(struct chore chore, const char *policy, double *board_bytes,
                         struct error *error) {
  const struct probe_request request = {.policy = policy};
  struct board_map map = {0};
  struct stat board = {0};
  double figure = NAN;
  if (board_map_open(&map, &request, error) == 0 &&
      (chore.variables = board_map_variables(&map, &request, error))) {
    figure = chore_run(&chore, error);
    fstat(map.fd, &board);
    json_decref(chore.variables);
  }
  if (board_bytes)
    *board_bytes = (double)board.st_blocks * 512;
  board_map_close(&map);
  return figure;
}
