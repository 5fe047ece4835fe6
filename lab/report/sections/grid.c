#include "lab/report/sections/grid.h"

#include "lab/result/cells.h"
#include "lab/result/table.h"

#define MAX_COLUMNS 12

static struct text key_of(const json_t *cell) {
  return text_of("spinners_%.0f", field_number(cell, "spinners"));
}

void answer_grid(const struct answer *answer) {
  axis_set across = axis_named("spinners");
  json_t *columns = cells_group(answer->cells, ~across);
  if (json_array_size(answer->cells) < 2 || json_object_size(columns) > MAX_COLUMNS) {
    json_decref(columns);
    return;
  }

  axis_set down = (answer->varying & ~across) | axis_named("interval");
  json_t *table = page_table(answer->page, "Requests a second");
  page_axis_columns(table, down);
  const char *key;
  const json_t *group;
  json_object_foreach(columns, key, group)
    table_add_column(table, key_of(json_array_get(group, 0)).s,
                     cell_describe(json_array_get(group, 0), across).s, "number");

  json_t *rows = cells_group(answer->cells, across);
  json_object_foreach(rows, key, group) {
    json_t *row = table_add_row(table);
    page_axis_values(row, json_array_get(group, 0), down);
    size_t i;
    const json_t *cell;
    json_array_foreach(group, i, cell)
      field_put_number(row, key_of(cell).s, cell_rps(cell));
  }
  json_decref(rows);
  json_decref(columns);
}
