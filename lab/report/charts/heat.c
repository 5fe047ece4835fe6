#include "lab/report/charts/heat.h"

#include "common/units.h"
#include "lab/report/charts/figure.h"
#include "lab/report/charts/labels.h"
#include "lab/result/cells.h"

#include <math.h>

#define MAX_COLUMNS 9
#define MAX_ROWS 32
#define BOX_HEIGHT 30.0

struct heat_map {
  struct figure figure;
  struct scale shade;
  const struct flag *axis;
  json_t *columns; /* from a value of the axis to its position */
  double box_width;
};

static void draw_row(struct heat_map *map, const json_t *cells, double y) {
  size_t i;
  const json_t *cell;
  json_array_foreach(cells, i, cell) {
    const json_t *column = json_object_get(map->columns, axis_value(map->axis, cell).s);
    if (!column)
      continue;
    double x = map->box_width * (double)json_integer_value(column);
    fprintf(map->figure.out, "<g opacity=\"%.2f\">", scale_at(&map->shade, cell_rps(cell)));
    figure_box(&map->figure, x + 1, y, map->box_width - 2, BOX_HEIGHT, "heat");
    fputs("</g>", map->figure.out);
    figure_text(&map->figure, x + map->box_width / 2, y + 19.5, "middle",
                format_short(cell_rps(cell)).s, map->box_width);
  }
}

/* Numbers rise from left to right, as on the charts' axes. Names keep their order, and come last.
 * Returns false if there were too many. */
static bool choose_columns(struct heat_map *map, const json_t *cells) {
  for (;;) {
    const json_t *next = NULL;
    double least = INFINITY;
    size_t i;
    const json_t *cell;
    json_array_foreach(cells, i, cell) {
      double value = fmin(field_number(cell, map->axis->field), INFINITY);
      if ((!next || value < least) &&
          !json_object_get(map->columns, axis_value(map->axis, cell).s)) {
        next = cell;
        least = value;
      }
    }
    size_t count = json_object_size(map->columns);
    if (!next || count == MAX_COLUMNS)
      return !next;
    field_put_count(map->columns, axis_value(map->axis, next).s, (int64_t)count);
  }
}

void chart_heat_map(struct page *page, const json_t *cells, axis_set varying) {
  axis_set across = chart_leading_axis(varying);
  struct heat_map map = {.shade = scale_empty(true),
                         .axis = axis_at((size_t)__builtin_ctz(across)),
                         .columns = json_object()};
  bool cut = !choose_columns(&map, cells);
  size_t i;
  const json_t *item;
  json_array_foreach(cells, i, item)
    scale_include(&map.shade, cell_rps(item));
  scale_finish(&map.shade, 0.04, 0.8);
  map.box_width = FIGURE_WIDTH / (double)json_object_size(map.columns);

  const char *key;
  figure_begin(&map.figure);
  json_object_foreach(map.columns, key, item)
    figure_text(&map.figure, map.box_width * ((double)json_integer_value(item) + 0.5), 14,
                "strong middle", key, map.box_width);
  json_t *rows = cells_group(cells, across);
  double y = LINE_HEIGHT;
  i = 0;
  json_object_foreach(rows, key, item) {
    if (i++ >= MAX_ROWS)
      break;
    figure_text(&map.figure, 2, y + 15, "faint",
                chart_label(json_array_get(item, 0), varying & ~across).s, FIGURE_WIDTH);
    draw_row(&map, item, y + 20);
    y += 22 + BOX_HEIGHT;
  }
  figure_end(
      &map.figure, page, y + 4, "heat", text_of("Heat map of RPS by %s", map.axis->name).s,
      cut || i > MAX_ROWS
          ? "A stronger shade is faster, on a log scale. Not all cells fit; the table has them."
          : "A stronger shade is faster, on a log scale.");
  json_decref(rows);
  json_decref(map.columns);
}
