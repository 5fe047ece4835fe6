#include "lab/report/charts/series.h"

#include "common/program.h"
#include "common/units.h"
#include "lab/report/charts/figure.h"
#include "lab/report/charts/labels.h"
#include "lab/result/cells.h"

#include <stdlib.h>

#define LEFT 50.0
#define RIGHT (FIGURE_WIDTH - 26)
#define TOP 12.0
#define BOTTOM 262.0
#define MAX_FIGURES 6

struct plot {
  const char *kind, *title, *caption;
  const char *x_path, *x_name;
  bool x_log;
  struct text (*x_format)(double);
  axis_set along; /* varies within a series */
  axis_set varying;
};

struct point {
  double order;
  const json_t *cell;
};

static int by_order(const void *a, const void *b) {
  double x = ((const struct point *)a)->order;
  double y = ((const struct point *)b)->order;
  return (x > y) - (x < y);
}

static void draw_series(struct figure *figure, const struct plot *plot,
                        const struct scale scales[2], const json_t *cells, size_t series) {
  size_t count = json_array_size(cells);
  bool by_interval = plot->along == axis_named("interval");
  struct point *points = must_allocate(count, sizeof *points);
  for (size_t i = 0; i < count; i++) {
    points[i].cell = json_array_get(cells, i);
    points[i].order =
        by_interval ? json_number_value(field_at(points[i].cell, "interval_us")) : (double)i;
  }
  qsort(points, count, sizeof *points, by_order);

  double last_x = 0;
  double last_y = 0;
  for (size_t i = 0; i < count; i++) {
    const json_t *cell = points[i].cell;
    double x = scale_at(&scales[0], field_number(cell, plot->x_path));
    double y = scale_at(&scales[1], cell_rps(cell));
    if (i > 0 && by_interval) /* a line would claim an order that names do not have */
      figure_line(figure, last_x, last_y, x, y, text_of("line s%zu", series).s);
    figure_line(figure, x, scale_at(&scales[1], field_number(cell, "rps.low")), x,
                scale_at(&scales[1], field_number(cell, "rps.high")),
                text_of("range s%zu", series).s);
    figure_marker(
        figure, x, y, series,
        text_of("%s: %s RPS", chart_label(cell, plot->varying).s, format_number(cell_rps(cell)).s)
            .s);
    last_x = x;
    last_y = y;
  }
  free(points);
}

static void draw_figure(struct page *page, const struct plot *plot, const struct scale scales[2],
                        const json_t *all_series, size_t first) {
  struct figure figure;
  figure_begin(&figure);
  figure_y_axis(&figure, &scales[1], LEFT, RIGHT, format_short);
  figure_x_axis(&figure, &scales[0], TOP, BOTTOM, plot->x_format);
  figure_text(&figure, (LEFT + RIGHT) / 2, BOTTOM + 2 * LINE_HEIGHT, "faint middle", plot->x_name,
              400);

  double x = 0;
  double y = BOTTOM + 3.4 * LINE_HEIGHT;
  for (size_t i = 0; i < FIGURE_SERIES && first + i < json_array_size(all_series); i++) {
    const json_t *cells = json_array_get(all_series, first + i);
    if (json_array_size(cells) == 0)
      continue;
    draw_series(&figure, plot, scales, cells, i);
    figure_legend(&figure, &x, &y, i,
                  chart_label(json_array_get(cells, 0), plot->varying & ~plot->along).s);
  }
  size_t total = json_array_size(all_series);
  struct text title =
      total <= FIGURE_SERIES
          ? text_of("%s", plot->title)
          : text_of("%s (series %zu to %zu of %zu)", plot->title, first + 1,
                    (size_t)min64((int64_t)(first + FIGURE_SERIES), (int64_t)total), total);
  figure_end(&figure, page, y + 10, plot->kind, title.s, plot->caption);
}

static void draw_plot(struct page *page, const struct plot *plot, const json_t *all_cells) {
  struct scale scales[] = {scale_empty(plot->x_log), scale_empty(true)};
  json_t *cells = json_array();
  size_t i;
  json_t *cell;
  json_array_foreach(all_cells, i, cell) {
    if (!(field_number(cell, plot->x_path) > 0))
      continue;
    json_array_append(cells, cell);
    scale_include(&scales[0], field_number(cell, plot->x_path));
    scale_include(&scales[1], field_number(cell, "rps.low"));
    scale_include(&scales[1], field_number(cell, "rps.high"));
  }
  scale_finish(&scales[0], LEFT, RIGHT);
  scale_finish(&scales[1], BOTTOM, TOP);

  /* A series with nothing to draw keeps its place if there is room, so that the others have the
   * same colours in each chart. */
  json_t *groups = cells_group(all_cells, plot->along);
  json_t *drawn = cells_group(cells, plot->along);
  json_t *series = json_array();
  const char *key;
  json_object_foreach(groups, key, cell) {
    if (json_object_get(drawn, key))
      json_array_append(series, json_object_get(drawn, key));
    else if (json_object_size(groups) <= FIGURE_SERIES && json_object_size(drawn) > 0)
      json_array_append_new(series, json_array());
  }
  for (i = 0; i < MAX_FIGURES && i * FIGURE_SERIES < json_array_size(series); i++)
    draw_figure(page, plot, scales, series, i * FIGURE_SERIES);
  json_decref(series);
  json_decref(drawn);
  json_decref(groups);
  json_decref(cells);
}

void chart_rps_by_interval(struct page *page, const json_t *cells, axis_set varying) {
  const struct plot plot = {"interval",
                            "Requests a second against the switch interval",
                            "Both axes are logarithmic. A point is the median run, and its bar "
                            "spans the lowest run to the highest.",
                            "interval_us",
                            "switch interval",
                            true,
                            format_micros,
                            axis_named("interval"),
                            varying};
  draw_plot(page, &plot, cells);
}

void chart_rps_by_work(struct page *page, const json_t *cells, axis_set varying) {
  const struct plot plot = {
      "work",
      "Requests a second against spinner work",
      "Up and to the right is better. Each server counts work in its own unit.",
      "spinner_work_per_s",
      "spinner work a second",
      false,
      format_short,
      varying & axis_named("interval"),
      varying};
  draw_plot(page, &plot, cells);
}
