/* Several results, cell by cell, each against the first. */
#include "lab/report/page.h"
#include "lab/result/cells.h"
#include "lab/result/table.h"

/* Every result's cells in one array, each marked with the number of its result. */
static json_t *gather(const json_t *inputs, json_t *names) {
  json_t *all = json_array();
  size_t i;
  const json_t *input;
  json_array_foreach(inputs, i, input) {
    const json_t *cells = json_at(input, "document.cells");
    size_t j;
    json_t *cell;
    json_array_foreach(cells, j, cell) {
      json_put_count(cell, "result", (int64_t)json_array_size(names) + 1);
      json_array_append(all, cell);
    }
    if (json_array_size(cells) > 0)
      json_array_append(names, json_at(input, "name"));
  }
  return all;
}

static void add_row(json_t *table, const json_t *group, axis_set shown) {
  const json_t *first = json_array_get(group, 0);
  json_t *row = table_add_row(table);
  page_axis_values(row, first, shown);
  size_t i;
  json_t *cell;
  json_array_foreach(group, i, cell) {
    int number = (int)json_number_at(cell, "result");
    json_put_number(row, text_of("rps%d", number).s, cell_rps(cell));
    if (number == 1 || json_number_at(first, "result") != 1 || !(cell_rps(cell) >= 0))
      continue;
    json_put_number(cell, "ratio_to_first", cell_rps(cell) / cell_rps(first));
    json_put_number(row, text_of("ratio%d", number).s, cell_rps(cell) / cell_rps(first));
    json_put_text(row, text_of("verdict%d", number).s,
                  !cells_differ(first, cell)         ? "unclear"
                  : cell_rps(cell) > cell_rps(first) ? "faster"
                                                     : "slower");
  }
}

static void compare(struct page *page, const json_t *cells, const json_t *names) {
  axis_set shown = cells_varying(cells) | axis_named("spinners");
  json_t *table = page_table(page, "Comparison");
  page_axis_columns(table, shown);
  for (int number = 1; number <= (int)json_array_size(names); number++) {
    table_add_column(table, text_of("rps%d", number).s, text_of("RPS %d", number).s, "number");
    if (number > 1) {
      table_add_column(table, text_of("ratio%d", number).s, text_of("%d/1", number).s, "ratio");
      table_add_column(table, text_of("verdict%d", number).s, "", "text");
    }
    table_add_note(table, "%d is %s.", number,
                   json_string_value(json_array_get(names, (size_t)number - 1)));
  }
  table_add_note(table,
                 "unclear: the ranges overlap, or a side has fewer than %d runs. Files were "
                 "not measured side by side, so a difference may be the machine's drift.",
                 RUNS_FOR_A_CONCLUSION);

  json_t *groups = cells_group(cells, 0);
  const char *key;
  const json_t *group;
  json_object_foreach(groups, key, group)
    add_row(table, group, shown);
  json_decref(groups);
}

void section_comparison(struct page *page) {
  if (json_array_size(page->inputs) < 2)
    return;
  json_t *names = json_array();
  json_t *cells = gather(page->inputs, names);
  if (json_array_size(names) > 1)
    compare(page, cells, names);
  json_decref(cells);
  json_decref(names);
}
