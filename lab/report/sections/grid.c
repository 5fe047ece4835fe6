#include "lab/report/sections/grid.h"

#include "lab/result/table.h"

#define MAX_COLUMNS 12

static struct text key_of(const struct cell *cell, axis_set across) {
  return text_of("at_%s", cell_value(cell, axis_index(across)).s);
}

static void add_rows(json_t *table, struct cells cells, axis_set across, axis_set down) {
  struct cell_groups rows = cells_group(cells, across);
  for (const struct cells *group = rows.at; group < rows.at + rows.count; group++) {
    json_t *row = table_add_row(table);
    page_axis_values(row, group->at[0], down);
    for (size_t i = 0; i < group->count; i++) {
      const struct cell *cell = group->at[i];
      field_put_number(row, key_of(cell, across).s,
                       cell_has_rate(cell) ? cell->measures.latency_us.mean : cell->rps.median);
    }
  }
  cell_groups_free(&rows);
}

static void add_grid(const struct answer *answer, bool at_a_rate) {
  struct cells cells = {0};
  for (size_t i = 0; i < answer->cells.count; i++)
    if (cell_has_rate(answer->cells.at[i]) == at_a_rate)
      cells_add(&cells, answer->cells.at[i]);
  axis_set across = cells_spinner_axis(cells) ? cells_spinner_axis(cells) : axis_named("policy");
  axis_set down = (cells_varying(cells) & ~across) | axis_named("interval") |
                  (at_a_rate ? axis_named("rate") : 0);
  struct cell_groups columns = cells_group(cells, ~across);
  if (cells.count > 1 && columns.count <= MAX_COLUMNS) {
    json_t *table = page_table(answer->page, at_a_rate ? "Mean latency" : "Requests a second");
    page_axis_columns(table, down);
    for (size_t i = 0; i < columns.count; i++)
      table_add_column(table, key_of(columns.at[i].at[0], across).s,
                       cell_describe(columns.at[i].at[0], across).s, at_a_rate ? "us" : "number");
    add_rows(table, cells, across, down);
    if (cells_count_flagged(cells, CELL_BEHIND) > 0)
      table_add_note(table, "Some are backlogs, of the cells marked behind below.");
  }
  cell_groups_free(&columns);
  cells_free(&cells);
}

void answer_grid(const struct answer *answer) {
  add_grid(answer, false);
  add_grid(answer, true);
}
