#include "lab/result/machine.h"

#include "lab/result/cells.h"

struct text machine_warning(const json_t *result) {
  const json_t *cells = field_at(result, "cells");
  size_t throttled = cells_count_flagged(cells, CELL_THROTTLED);
  bool uses_both_cores = false;
  size_t i;
  const json_t *cell;
  json_array_foreach(cells, i, cell) {
    uses_both_cores |= !cell_has_placement(cell, PLACEMENT_FREE) &&
                       !cell_has_placement(cell, PLACEMENT_ALL_ONE_CPU);
  }

  struct text warning = NO_TEXT;
  double quota = field_number(result, "machine.cpu_quota");
  if (throttled > 0)
    warning = text_of(
        "A quota of %g CPU%s throttled %zu of the %zu cells. Those figures show the quota as "
        "much as the lock; lift it, or allow 2 CPUs.",
        quota, quota == 1 ? "" : "s", throttled, json_array_size(cells));
  const char *difference = field_text(result, "machine.cores_differ_in");
  if (*difference && uses_both_cores)
    warning =
        text_of("%s%sNo two allowed cores are alike: CPUs %.0f and %.0f differ in %s, which the "
                "placements show along with the lock.",
                warning.s, *warning.s ? " " : "", field_number(result, "machine.core_a"),
                field_number(result, "machine.core_b"), difference);
  return warning;
}
