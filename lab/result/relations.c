#include "lab/result/relations.h"

#include "lab/result/cell_summary.h"
#include "lab/result/model.h"

#include <math.h>

static void add_models(struct cells group) {
  double baseline = NAN;
  for (size_t i = 0; i < group.count; i++)
    if (group.at[i]->setup.settings.spinners == 0)
      baseline = group.at[i]->rps.median;
  for (size_t i = 0; i < group.count; i++)
    group.at[i]->model_rps = model_rps(group.at[i], baseline);
}

/* How well one of our cells stands in for another server's; negative if not at all. That server
 * has a policy of its own and may have no interval, and is then set beside the default one. */
static int likeness(const struct cell *ours, const struct cell *theirs) {
  axis_set differences = cell_differences(ours, theirs);
  if (!cell_is_convoy(ours) ||
      (cell_knows(theirs, "interval") && differences & axis_named("interval")))
    return -1;
  return 2 * !(differences & axis_named("policy")) + !(cell_unusual(ours) & axis_named("interval"));
}

static void add_ratios(struct cells group) {
  for (size_t i = 0; i < group.count; i++) {
    struct cell *cell = group.at[i];
    int best = -1;
    cell->ratio_to_convoy = NAN;
    for (size_t j = 0; j < group.count && !cell_is_convoy(cell) && !cell_has_rate(cell); j++) {
      int score = likeness(group.at[j], cell);
      if (score > best) {
        cell->ratio_to_convoy = cell->rps.median / group.at[j]->rps.median;
        best = score;
      }
    }
  }
}

static void for_each_group(struct cells cells, axis_set ignored, void (*visit)(struct cells)) {
  struct cell_groups groups = cells_group(cells, ignored);
  for (size_t i = 0; i < groups.count; i++)
    visit(groups.at[i]);
  cell_groups_free(&groups);
}

void cells_relate(struct cells cells) {
  for_each_group(cells, axis_named("spinners"), add_models);
  for_each_group(cells, axis_named("server") | axis_named("policy") | axis_named("interval"),
                 add_ratios);
}

void cells_complete(struct cells cells) {
  for (size_t i = 0; i < cells.count; i++)
    cell_complete(cells.at[i]);
  for_each_group(cells, axis_named("spinners"), add_models);
}
