#include "lab/cmd/demo/scenes.h"

#include "lab/measure/plan.h"

#include <string.h>

static const char *const part_names[] = {"baseline", "plain", "convoy",      "crowd",
                                         "uncured",  "cure",  "real-convoy", "real-cure"};

struct scene {
  enum part part;
  const char *label;
  const char *placement, *spinners, *interval, *policy;
};

/* The cliff is shown with the server on one CPU. Elsewhere a spinner has to be woken on an idle
 * CPU, and how soon that happens decides the races: two spinners can then beat one. A loan needs
 * the spinner on a CPU of its own, so the cure has its own before and after. */
static const struct scene with_two_cores[] = {
    {PART_BASELINE, "no spinner", "server-one-cpu", "0", "5ms", "cpython"},
    {PART_CONVOY, "1 spinner", "server-one-cpu", "1", "5ms", "cpython"},
    {PART_PLAIN, "2 spinners", "server-one-cpu", "2", "5ms", "cpython"},
    {PART_CROWD, "4 spinners", "server-one-cpu", "4", "5ms", "cpython"},
    {PART_PLAIN, "1, interval 100 \u00b5s", "server-one-cpu", "1", "100us", "cpython"},
    {PART_BASELINE, "no spinner", "all-one-cpu", "0", "5ms", "cpython"},
    {PART_PLAIN, "1 spinner", "all-one-cpu", "1", "5ms", "cpython"},
    {PART_BASELINE, "no spinner", "spinners-apart", "0", "5ms", "cpython"},
    {PART_UNCURED, "1 spinner", "spinners-apart", "1", "5ms", "cpython"},
    {PART_CURE, "1, policy lend", "spinners-apart", "1", "5ms", "lend"},
    {0},
};

/* With one CPU, a spinner is often not running when the lock is released, so it takes several. */
static const struct scene with_one_core[] = {
    {PART_BASELINE, "no spinner", "all-one-cpu", "0", "5ms", "cpython"},
    {PART_PLAIN, "1 spinner", "all-one-cpu", "1", "5ms", "cpython"},
    {PART_PLAIN, "2 spinners", "all-one-cpu", "2", "5ms", "cpython"},
    {PART_CONVOY, "4 spinners", "all-one-cpu", "4", "5ms", "cpython"},
    {PART_PLAIN, "4, interval 100 \u00b5s", "all-one-cpu", "4", "100us", "cpython"},
    {PART_CURE, "4, policy lend", "all-one-cpu", "4", "5ms", "lend"},
    {0},
};

static const struct scene python_with_two_cores[] = {
    {PART_BASELINE, "no spinner", "spinners-apart", "0", "5ms", "cpython"},
    {PART_REAL_CONVOY, "1 spinner", "spinners-apart", "1", "5ms", "cpython"},
    {PART_REAL_CURE, "1, policy lend", "spinners-apart", "1", "5ms", "lend"},
    {0},
};

static const struct scene python_with_one_core[] = {
    {PART_BASELINE, "no spinner", "all-one-cpu", "0", "5ms", "cpython"},
    {PART_REAL_CONVOY, "4 spinners", "all-one-cpu", "4", "5ms", "cpython"},
    {PART_REAL_CURE, "4, policy lend", "all-one-cpu", "4", "5ms", "lend"},
    {0},
};

static void add_scenes(struct result *plan, size_t index, const struct scene *scene) {
  const struct server_spec server = result_server(plan, index);
  for (; scene->label; scene++) {
    struct setup setup = setup_default();
    setup_set(&setup, "placement", scene->placement);
    setup_set(&setup, "spinners", scene->spinners);
    setup_set(&setup, "interval", scene->interval);
    setup_set(&setup, "policy", scene->policy);
    struct cell *cell = plan_add_cell(plan, &server, &setup);
    record_set_text(&cell->label, scene->label);
    record_set_text(&cell->part, part_names[scene->part]);
  }
}

void scenes_plan(struct result *plan) {
  bool has_two_cores = topology_cores(topology_here()) > 1;
  add_scenes(plan, 0, has_two_cores ? with_two_cores : with_one_core);
  if (result_server_count(plan) > 1)
    add_scenes(plan, 1, has_two_cores ? python_with_two_cores : python_with_one_core);
}

bool scene_plays(const struct cell *cell, enum part part) {
  return cell->part && strcmp(cell->part, part_names[part]) == 0;
}

const struct cell *scenes_find(const struct result *plan, enum part part) {
  for (size_t i = 0; i < plan->cells.count; i++) {
    const struct cell *cell = plan->cells.at[i];
    if (scene_plays(cell, part))
      return cell;
  }
  return NULL;
}

const struct cell *scenes_before_cure(const struct result *plan) {
  const struct cell *uncured = scenes_find(plan, PART_UNCURED);
  return uncured ? uncured : scenes_find(plan, PART_CONVOY);
}
