#include "lab/report/sections/comparison.h"

#include "common/program.h"
#include "common/units.h"
#include "lab/result/cells.h"
#include "lab/result/drift.h"
#include "lab/result/significance.h"
#include "lab/result/table.h"

#include <stdlib.h>

#define WITHHELD "withheld"

struct comparing {
  json_t *names;
  json_t *groups;       /* each holds the same cell of every result that has it */
  struct drift *drifts; /* by the result's number */
  size_t verdicts;
  double level;
};

/* Every result's cells in one array, each marked with the number of its result. */
static json_t *gather(const json_t *inputs, json_t *names) {
  json_t *all = json_array();
  size_t i;
  const json_t *input;
  json_array_foreach(inputs, i, input) {
    const json_t *cells = field_at(input, "document.cells");
    size_t j;
    json_t *cell;
    json_array_foreach(cells, j, cell) {
      field_put_count(cell, "result", (int64_t)json_array_size(names) + 1);
      json_array_append(all, cell);
    }
    if (json_array_size(cells) > 0)
      json_array_append(names, field_at(input, "name"));
  }
  return all;
}

static int number_of(const json_t *cell) {
  return (int)json_integer_value(field_at(cell, "result"));
}

static bool is_comparable(const json_t *cell, const json_t *first) {
  return number_of(cell) > 1 && number_of(first) == 1 && cell_rps(cell) >= 0 &&
         cell_rps(first) >= 0;
}

static void survey(struct comparing *comparing) {
  const char *key;
  const json_t *group;
  json_object_foreach(comparing->groups, key, group) {
    const json_t *first = json_array_get(group, 0);
    size_t i;
    const json_t *cell;
    json_array_foreach(group, i, cell) {
      if (is_comparable(cell, first)) {
        drift_observe(&comparing->drifts[number_of(cell)], cell, first);
        comparing->verdicts += cell_spinners(cell) > 0;
      }
    }
  }
  comparing->level = FALSE_CONCLUSION_RISK / (double)max64((int64_t)comparing->verdicts, 1);
}

static const char *name_of(const struct comparing *comparing, int number) {
  return json_string_value(json_array_get(comparing->names, (size_t)number - 1));
}

static void tell_drift(struct page *page, const struct comparing *comparing, int number) {
  const struct drift *drift = &comparing->drifts[number];
  if (drift->controls == 0) {
    page_text(page,
              "%s and %s share no cell without spinners, so a difference cannot be told from the "
              "machine's drift, and no verdict is given. Measure both with 0 among --spinners, and "
              "like settings.",
              name_of(comparing, number), name_of(comparing, 1));
    return;
  }
  struct text upper = text_of(" to %s", format_ratio(drift->most).s);
  page_text(page,
            "Without spinners, %s has %s%s the RPS of %s. With the spread of those runs, the "
            "machine may have drifted by a factor of %s, so a verdict needs more than that.",
            name_of(comparing, number), format_ratio(drift->least).s,
            drift->controls > 1 ? upper.s : "", name_of(comparing, 1),
            format_number(drift->margin).s);
}

static const char *judge(const struct comparing *comparing, const json_t *cell,
                         const json_t *first) {
  const struct drift *drift = &comparing->drifts[number_of(cell)];
  if (cell_spinners(cell) == 0)
    return "drift";
  enum verdict plain = drift_verdict(cell, first, 1, comparing->level);
  if (verdict_is_conclusion(plain) &&
      (drift->controls == 0 ||
       drift_verdict(cell, first, drift->margin, comparing->level) != plain))
    return WITHHELD;
  return verdict_name(plain);
}

static void add_row(json_t *table, const struct comparing *comparing, const json_t *group,
                    axis_set shown) {
  const json_t *first = json_array_get(group, 0);
  json_t *row = table_add_row(table);
  page_axis_values(row, first, shown);
  size_t i;
  json_t *cell;
  json_array_foreach(group, i, cell) {
    int number = number_of(cell);
    field_put_number(row, text_of("rps%d", number).s, cell_rps(cell));
    if (!is_comparable(cell, first))
      continue;
    field_put_number(cell, "ratio_to_first", cell_rps(cell) / cell_rps(first));
    field_put_number(row, text_of("ratio%d", number).s, cell_rps(cell) / cell_rps(first));
    field_put_text(row, text_of("verdict%d", number).s, judge(comparing, cell, first));
  }
}

static void add_table(struct page *page, const struct comparing *comparing, axis_set shown) {
  json_t *table = page_table(page, "Comparison");
  page_axis_columns(table, shown);
  for (int number = 1; number <= (int)json_array_size(comparing->names); number++) {
    table_add_column(table, text_of("rps%d", number).s, text_of("RPS %d", number).s, "number");
    if (number > 1) {
      table_add_column(table, text_of("ratio%d", number).s, text_of("%d/1", number).s, "ratio");
      table_add_column(table, text_of("verdict%d", number).s, "", "text");
    }
    table_add_note(table, "%d is %s.", number, name_of(comparing, number));
  }
  table_add_note(
      table,
      "drift: no spinners, so it measures the machine. unclear: within the noise. " WITHHELD
      ": beyond the noise, but not beyond the drift. A verdict needs at least %zu runs a side. "
      "Settings are best compared within one sweep, which interleaves them.",
      significance_unpaired_runs(comparing->level));
  const char *key;
  const json_t *group;
  json_object_foreach(comparing->groups, key, group)
    add_row(table, comparing, group, shown);
}

void section_comparison(struct page *page) {
  if (json_array_size(page->inputs) < 2)
    return;
  struct comparing comparing = {json_array()};
  json_t *cells = gather(page->inputs, comparing.names);
  size_t results = json_array_size(comparing.names);
  if (results > 1) {
    comparing.groups = cells_group(cells, 0);
    comparing.drifts = must_allocate(results + 1, sizeof *comparing.drifts);
    survey(&comparing);
    page_heading(page, "The machine's drift");
    for (int number = 2; number <= (int)results; number++)
      tell_drift(page, &comparing, number);
    add_table(page, &comparing, cells_varying(cells) | axis_named("spinners"));
  }
  free(comparing.drifts);
  json_decref(comparing.groups);
  json_decref(comparing.names);
  json_decref(cells);
}
