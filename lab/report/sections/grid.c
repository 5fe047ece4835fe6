#include "lab/report/sections/grid.h"

#include "lab/result/table.h"

#define MAX_COLUMNS 12

static struct text key_of(const struct cell *cell) {
  return text_of("spinners_%d", (int)cell->setup.settings.spinners);
}

static void add_rows(json_t *table, struct cells cells, axis_set across, axis_set down) {
  struct cell_groups rows = cells_group(cells, across);
  for (const struct cells *group = rows.at; group < rows.at + rows.count; group++) {
    json_t *row = table_add_row(table);
    page_axis_values(row, group->at[0], down);
    for (size_t i = 0; i < group->count; i++)
      field_put_number(row, key_of(group->at[i]).s, group->at[i]->rps.median);
  }
  cell_groups_free(&rows);
}

void answer_grid(const struct answer *answer) {
  axis_set across = axis_named("spinners");
  axis_set down = (answer->varying & ~across) | axis_named("interval");
  struct cell_groups columns = cells_group(answer->cells, ~across);
  if (answer->cells.count > 1 && columns.count <= MAX_COLUMNS) {
    json_t *table = page_table(answer->page, "Requests a second");
    page_axis_columns(table, down);
    for (size_t i = 0; i < columns.count; i++)
      table_add_column(table, key_of(columns.at[i].at[0]).s,
                       cell_describe(columns.at[i].at[0], across).s, "number");
    add_rows(table, answer->cells, across, down);
  }
  cell_groups_free(&columns);
}
