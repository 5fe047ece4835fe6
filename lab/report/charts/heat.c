#include "lab/report/charts/heat.h"

#include "common/units.h"
#include "lab/report/charts/figure.h"
#include "lab/report/charts/labels.h"

#include <math.h>

#define MAX_COLUMNS 9
#define MAX_ROWS 32
#define BOX_HEIGHT 30.0

struct heat_map {
  struct figure figure;
  struct scale shade;
  size_t axis;
  const struct cell *columns[MAX_COLUMNS]; /* a cell with each column's value */
  size_t column_count;
  double box_width;
};

/* The number of columns if it has none. */
static size_t column_of(const struct heat_map *map, const struct cell *cell) {
  size_t column = 0;
  while (column < map->column_count && cell_compare(map->columns[column], cell, map->axis) != 0)
    column++;
  return column;
}

static void draw_row(struct heat_map *map, struct cells cells, double y) {
  for (size_t i = 0; i < cells.count; i++) {
    const struct cell *cell = cells.at[i];
    size_t column = column_of(map, cell);
    if (column == map->column_count)
      continue;
    double x = map->box_width * (double)column;
    fprintf(map->figure.out, "<g opacity=\"%.2f\">", scale_at(&map->shade, cell->rps.median));
    figure_box(&map->figure, x + 1, y, map->box_width - 2, BOX_HEIGHT, "heat");
    fputs("</g>", map->figure.out);
    figure_text(&map->figure, x + map->box_width / 2, y + 19.5, "middle",
                format_short(cell->rps.median).s, map->box_width);
  }
}

/* Numbers rise from left to right, as on the charts' axes. Names keep their order, and come last.
 * Returns false if there were too many. */
static bool choose_columns(struct heat_map *map, struct cells cells) {
  for (;;) {
    const struct cell *next = NULL;
    double least = INFINITY;
    for (size_t i = 0; i < cells.count; i++) {
      double value = fmin(cell_number(cells.at[i], map->axis), INFINITY);
      if ((!next || value < least) && column_of(map, cells.at[i]) == map->column_count) {
        next = cells.at[i];
        least = value;
      }
    }
    if (!next || map->column_count == MAX_COLUMNS)
      return !next;
    map->columns[map->column_count++] = next;
  }
}

void chart_heat_map(struct page *page, struct cells cells, axis_set varying) {
  axis_set across = chart_leading_axis(varying);
  struct heat_map map = {.shade = scale_empty(true), .axis = axis_index(across)};
  bool cut = !choose_columns(&map, cells);
  for (size_t i = 0; i < cells.count; i++)
    scale_include(&map.shade, cells.at[i]->rps.median);
  scale_finish(&map.shade, 0.04, 0.8);
  map.box_width = FIGURE_WIDTH / (double)map.column_count;

  figure_begin(&map.figure);
  for (size_t i = 0; i < map.column_count; i++)
    figure_text(&map.figure, map.box_width * ((double)i + 0.5), 14, "strong middle",
                cell_value(map.columns[i], map.axis).s, map.box_width);
  struct cell_groups rows = cells_group(cells, across);
  double y = LINE_HEIGHT;
  for (size_t i = 0; i < rows.count && i < MAX_ROWS; i++) {
    figure_text(&map.figure, 2, y + 15, "faint", chart_label(rows.at[i].at[0], varying & ~across).s,
                FIGURE_WIDTH);
    draw_row(&map, rows.at[i], y + 20);
    y += 22 + BOX_HEIGHT;
  }
  figure_end(
      &map.figure, page, y + 4, "heat", text_of("Heat map of RPS by %s", axis_at(map.axis)->name).s,
      cut || rows.count > MAX_ROWS
          ? "A stronger shade is faster, on a log scale. Not all cells fit; the table has them."
          : "A stronger shade is faster, on a log scale.");
  cell_groups_free(&rows);
}
