#include "lab/cmd/sweep/cells.h"

#include "common/program.h"
#include "lab/measure/plan.h"

static bool is_mixed(const struct result *plan) {
  return result_server(plan, 0).beside.path != NULL;
}

/* With no convoy-server beside them, a list that no service can follow would measure nothing. */
static void suit_grid_to_http(struct grid *grid, const struct result *plan) {
  bool has_probe = false;
  bool has_interval = false;
  bool takes_spinners = false;
  for (size_t i = 0; i < result_server_count(plan); i++) {
    const struct server_spec server = result_server(plan, i);
    has_probe |= server.probe;
    has_interval |= server_has_interval(&server);
    takes_spinners |= server_takes_spinners(&server);
  }
  if (grid_has(grid, "policy") && !has_probe)
    usage_error("--policy: a service can only be given one under --probe");
  if (grid_has(grid, "interval") && !has_interval)
    usage_error("--interval: add --probe, or put {interval} in the command");
  if (grid_has(grid, "io-share") && !has_probe)
    usage_error("--io-share: a service can only be given one under --probe");
  if (!grid_names_no_setting(grid) || is_mixed(plan))
    return;
  grid_add(grid, "interval", has_interval ? "5ms,1ms,100us" : "5ms");
  grid_add(grid, "policy", has_probe ? "cpython,lend" : "cpython");
  grid_add(grid, "spinners", takes_spinners ? "0,1" : "0");
}

static bool all_are_skipped(struct cells cells) {
  for (size_t i = 0; i < cells.count; i++)
    if (cells.at[i]->status != CELL_SKIPPED)
      return false;
  return true;
}

/* With these beside the default, one of lend's shares is likely to keep the work that is asked. */
static void add_smaller_shares(struct result *plan) {
  static const char *const shares[] = {"25%", "10%", "5%"};
  for (size_t i = 0, count = plan->cells.count; i < count; i++) {
    const struct cell *cell = plan->cells.at[i];
    struct setup setup = cell->setup;
    if (!cell_has_policy(cell, "lend") || !cell_may_compute(cell) ||
        (cell_unusual(cell) & axis_named("interval")))
      continue;
    const struct server_spec server = result_server_of(plan, cell);
    for (size_t j = 0; j < COUNT_OF(shares); j++) {
      setup_set(&setup, "io-share", shares[j]);
      plan_add_cell(plan, &server, &setup);
    }
  }
}

/* A service starts slowly, so a mixed load gets only the cells that its answer needs: each remedy
 * by itself, and only where there is something to cure. */
static void add_remedies(struct result *plan) {
  static const char *const remedies[][2] = {
      {"interval", "1ms"}, {"interval", "100us"}, {"policy", "lend"}};
  for (size_t i = 0, count = plan->cells.count; i < count; i++) {
    const struct cell *cell = plan->cells.at[i];
    const struct server_spec server = result_server_of(plan, cell);
    for (size_t j = 0; j < COUNT_OF(remedies) && cell_may_compute(cell); j++) {
      struct setup setup = cell->setup;
      setup_set(&setup, remedies[j][0], remedies[j][1]);
      if (setup.settings.policy == cell->setup.settings.policy ? server_has_interval(&server)
                                                               : server.probe)
        plan_add_cell(plan, &server, &setup);
    }
  }
}

void sweep_add_cells(struct result *plan, struct grid *grid, bool may_add_shares) {
  struct error error;
  bool is_http = result_server(plan, 0).http.path != NULL;
  bool is_ours_to_choose = is_http && grid_names_no_setting(grid);
  if (grid_has(grid, "beside-connections") && !is_mixed(plan))
    usage_error("--beside-connections needs --beside PATH");
  if (is_mixed(plan) && !grid_has(grid, "beside-connections"))
    grid_add(grid, "beside-connections", "0,1");
  if (is_http)
    suit_grid_to_http(grid, plan);
  if (grid_has(grid, "io-share") && !grid_has(grid, "policy"))
    grid_add(grid, "policy", "cpython,lend");
  if (grid_is_empty(grid))
    grid_add_interval_table(grid);
  if (grid_expand(grid, plan, &error) < 0)
    usage_error("%s", error.text);
  if (is_ours_to_choose && is_mixed(plan))
    add_remedies(plan);
  if (is_ours_to_choose && may_add_shares)
    add_smaller_shares(plan);
  if (is_http && all_are_skipped(plan->cells))
    usage_error("%s", plan->cells.at[0]->reason);
}
