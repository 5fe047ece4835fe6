#include "lab/result/machine.h"

struct text machine_warning(const struct result *result) {
  const json_t *machine = field_at(result->document, "machine");
  struct cells cells = result->cells;
  size_t throttled = cells_count_flagged(cells, CELL_THROTTLED);
  bool uses_both_cores = false;
  for (size_t i = 0; i < cells.count; i++) {
    const struct cell *cell = cells.at[i];
    uses_both_cores |= !cell_has_placement(cell, PLACEMENT_FREE) &&
                       !cell_has_placement(cell, PLACEMENT_ALL_ONE_CPU);
  }

  struct text warning = NO_TEXT;
  double quota = field_number(machine, "cpu_quota");
  if (throttled > 0)
    warning = text_of(
        "A quota of %g CPU%s throttled %zu of the %zu cells. Those figures show the quota as "
        "much as the lock; lift it, or allow 2 CPUs.",
        quota, quota == 1 ? "" : "s", throttled, cells.count);
  const char *difference = field_text(machine, "cores_differ_in");
  if (*difference && uses_both_cores)
    text_add(&warning, " ",
             "No two allowed cores are alike: CPUs %.0f and %.0f differ in %s, which the "
             "placements show along with the lock.",
             field_number(machine, "core_a"), field_number(machine, "core_b"), difference);
  return warning;
}
