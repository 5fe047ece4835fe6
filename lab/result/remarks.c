#include "lab/result/remarks.h"

#include "lab/result/cell_summary.h"
#include "lab/result/table.h"

#include <math.h>
#include <string.h>

struct text remarks_on(const struct cell *cell) {
  struct text remarks = NO_TEXT;
  if (cell->status != CELL_DONE && cell->status != NO_CHOICE)
    remarks = text_of("%s", cell_status_name((size_t)cell->status));
  for (enum cell_flag flag = 0; cell_flag_name(flag); flag++)
    if (cell_has_flag(cell, flag) && (flag != CELL_UNSTABLE || isnan(cell->rps.ci_low)))
      text_add(&remarks, " ", "%s", cell_flag_name(flag));
  return remarks;
}

static bool is_remarked(const json_t *table, enum cell_flag flag) {
  size_t i;
  const json_t *row;
  json_array_foreach(field_at(table, "rows"), i, row) {
    if (strstr(field_text(row, "remarks"), cell_flag_name(flag)))
      return true;
  }
  return false;
}

void remarks_explain(json_t *table) {
  if (is_remarked(table, CELL_UNSTABLE))
    table_add_note(table,
                   "unstable: the best run is over %g times the worst. --runs %d gives the median "
                   "a confidence interval.",
                   UNSTABLE_RATIO, RUNS_FOR_AN_INTERVAL);
  if (is_remarked(table, CELL_WIDE))
    table_add_note(
        table, "wide: the confidence interval spans a factor of over %g. More --runs narrow it.",
        UNSTABLE_RATIO);
  if (is_remarked(table, CELL_FEW))
    table_add_note(table,
                   "few: under %d requests in all, so the figures are coarse. Raise --duration.",
                   FEW_REQUESTS);
  if (is_remarked(table, CELL_BUSY))
    table_add_note(table,
                   "busy: other processes used over %g of a CPU. Measure again on a quiet machine.",
                   BUSY_CPUS);
  if (is_remarked(table, CELL_STEAL))
    table_add_note(table,
                   "steal: the hypervisor withheld over %g of a CPU, so threads woke late. Measure "
                   "again when the host is quiet.",
                   STEAL_CPUS);
  if (is_remarked(table, CELL_THROTTLED))
    table_add_note(table, "throttled: a CPU quota stopped the threads for part of a run.");
  if (is_remarked(table, CELL_BEHIND))
    table_add_note(table,
                   "behind: it answered under %g%% of the rate, so its latency is a backlog, which "
                   "grows with the length of the run.",
                   KEEPS_UP * 100);
}
