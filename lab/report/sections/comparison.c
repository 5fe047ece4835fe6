#include "lab/report/sections/comparison.h"

#include "common/program.h"
#include "common/units.h"
#include "lab/result/drift.h"
#include "lab/result/significance.h"
#include "lab/result/table.h"

#include <stdlib.h>

#define WITHHELD "withheld"

struct comparing {
  const char **names; /* by the result's number, from 1 */
  int results;
  struct cell_groups groups; /* each holds the same cell of every result that has it */
  struct drift *drifts;      /* by the result's number too */
  bool takes_spinners;
  size_t verdicts;
  double level;
};

/* Every result's cells in one list, each marked with the number of its result. */
static struct cells gather(const struct page *page, struct comparing *comparing) {
  struct cells all = {0};
  for (const struct report_input *input = page->inputs; input < page->inputs + page->input_count;
       input++) {
    if (input->cells.count > 0)
      comparing->names[++comparing->results] = input->name;
    for (size_t i = 0; i < input->cells.count; i++) {
      input->cells.at[i]->result_number = comparing->results;
      cells_add(&all, input->cells.at[i]);
    }
  }
  return all;
}

static bool is_comparable(const struct cell *cell, const struct cell *first) {
  return cell->result_number > 1 && first->result_number == 1 && cell->rps.median >= 0 &&
         first->rps.median >= 0;
}

static void survey(struct comparing *comparing) {
  for (size_t g = 0; g < comparing->groups.count; g++) {
    const struct cells group = comparing->groups.at[g];
    const struct cell *first = group.at[0];
    for (size_t i = 0; i < group.count; i++) {
      const struct cell *cell = group.at[i];
      if (is_comparable(cell, first)) {
        drift_observe(&comparing->drifts[cell->result_number], cell, first);
        comparing->verdicts += cell_may_compute(cell) && !cell_has_rate(cell);
      }
    }
  }
  comparing->level = FALSE_CONCLUSION_RISK / (double)max64((int64_t)comparing->verdicts, 1);
}

static void tell_drift(struct page *page, const struct comparing *comparing, int number) {
  const struct drift *drift = &comparing->drifts[number];
  if (drift->controls == 0) {
    page_text(page,
              "%s and %s share no cell without spinners, so a difference cannot be told from the "
              "machine's drift, and no verdict is given. %s",
              comparing->names[number], comparing->names[1],
              comparing->takes_spinners
                  ? "Measure both with 0 among --spinners, and like settings."
                  : "To compare two services, give one sweep a --server-cmd for each.");
    return;
  }
  struct text upper = text_of(" to %s", format_ratio(drift->most).s);
  page_text(page,
            "Without spinners, %s has %s%s the RPS of %s. With the spread of those runs, the "
            "machine may have drifted by a factor of %s, so a verdict needs more than that.",
            comparing->names[number], format_ratio(drift->least).s,
            drift->controls > 1 ? upper.s : "", comparing->names[1],
            format_number(drift->margin).s);
}

static const char *judge(const struct comparing *comparing, const struct cell *cell,
                         const struct cell *first) {
  const struct drift *drift = &comparing->drifts[cell->result_number];
  if (cell_has_rate(cell)) /* its RPS is what was asked for */
    return "fixed rate";
  if (!cell_may_compute(cell))
    return "drift";
  enum verdict plain = drift_verdict(cell, first, 1, comparing->level);
  if (verdict_is_conclusion(plain) &&
      (drift->controls == 0 ||
       drift_verdict(cell, first, drift->margin, comparing->level) != plain))
    return WITHHELD;
  return verdict_name(plain);
}

static void add_row(json_t *table, const struct comparing *comparing, struct cells group,
                    axis_set shown) {
  const struct cell *first = group.at[0];
  json_t *row = table_add_row(table);
  page_axis_values(row, first, shown);
  for (size_t i = 0; i < group.count; i++) {
    struct cell *cell = group.at[i];
    int number = cell->result_number;
    field_put_number(row, text_of("rps%d", number).s, cell->rps.median);
    if (!is_comparable(cell, first))
      continue;
    cell->ratio_to_first = cell->rps.median / first->rps.median;
    field_put_number(row, text_of("ratio%d", number).s, cell->ratio_to_first);
    field_put_text(row, text_of("verdict%d", number).s, judge(comparing, cell, first));
  }
}

static void add_table(struct page *page, const struct comparing *comparing, axis_set shown) {
  json_t *table = page_table(page, "Comparison");
  page_axis_columns(table, shown);
  for (int number = 1; number <= comparing->results; number++) {
    table_add_column(table, text_of("rps%d", number).s, text_of("RPS %d", number).s, "number");
    if (number > 1) {
      table_add_column(table, text_of("ratio%d", number).s, text_of("%d/1", number).s, "ratio");
      table_add_column(table, text_of("verdict%d", number).s, "", "text");
    }
    table_add_note(table, "%d is %s.", number, comparing->names[number]);
  }
  table_add_note(
      table,
      "drift: no spinners, so it measures the machine. unclear: within the noise. " WITHHELD
      ": beyond the noise, but not beyond the drift. A verdict needs at least %zu runs a side. "
      "Settings are best compared within one sweep, which interleaves them.",
      significance_unpaired_runs(comparing->level));
  for (size_t i = 0; i < comparing->groups.count; i++)
    add_row(table, comparing, comparing->groups.at[i], shown);
}

void section_comparison(struct page *page) {
  struct comparing comparing = {must_allocate(page->input_count + 1, sizeof *comparing.names)};
  struct cells cells = gather(page, &comparing);
  if (comparing.results > 1) {
    comparing.groups = cells_group(cells, 0);
    comparing.drifts = must_allocate(page->input_count + 1, sizeof *comparing.drifts);
    comparing.takes_spinners = cells_spinner_axis(cells) != 0;
    survey(&comparing);
    page_heading(page, "The machine's drift");
    for (int number = 2; number <= comparing.results; number++)
      tell_drift(page, &comparing, number);
    add_table(page, &comparing,
              cells_varying(cells) | axis_named(comparing.takes_spinners ? "spinners" : "server"));
  }
  free(comparing.drifts);
  free((void *)comparing.names);
  cell_groups_free(&comparing.groups);
  cells_free(&cells);
}
