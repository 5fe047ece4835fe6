#include "lab/report/charts/series.h"

#include "common/program.h"
#include "common/units.h"
#include "lab/report/charts/figure.h"
#include "lab/report/charts/frontier.h"
#include "lab/report/charts/labels.h"

#include <math.h>
#include <stdlib.h>

#define LEFT 56.0
#define RIGHT (FIGURE_WIDTH - 26)
#define TOP 12.0
#define BOTTOM 262.0
#define MAX_FIGURES 6
#define FRONTIER_CAPTION                                                                           \
  "%s and to the right is better. A grey band joins the settings that no other beats in both. A "  \
  "point is named by its switch interval, or by lend's I/O share.%s"

struct plot {
  const char *kind, *title, *caption;
  double (*x_of)(const struct cell *cell);
  const char *x_name;
  bool x_log;
  struct text (*x_format)(double);
  axis_set along; /* varies within a series */
  axis_set varying;
  bool has_frontier;
  bool is_latency;
};

/* At a fixed rate RPS is only what was asked for, so the latency is drawn. */
static struct spread speed_of(const struct cell *cell) {
  return cell_has_rate(cell) ? cell_spread(cell, RUN_MEASURE(latency_us.mean)) : cell->rps;
}

static struct text speed_text(const struct cell *cell) {
  return cell_has_rate(cell) ? text_of("a mean of %s", format_micros(speed_of(cell).median).s)
                             : text_of("%s RPS", format_number(cell->rps.median).s);
}

static const char *speed_name(struct cells cells) {
  return cell_has_rate(cells.at[0]) ? "Mean latency" : "Requests a second";
}

struct point {
  double order;
  const struct cell *cell;
};

static int by_order(const void *a, const void *b) {
  double x = ((const struct point *)a)->order;
  double y = ((const struct point *)b)->order;
  return (x > y) - (x < y);
}

static void draw_series(struct figure *figure, const struct plot *plot,
                        const struct scale scales[2], struct cells cells, size_t series) {
  size_t count = cells.count;
  bool by_share = (plot->along & axis_named("io-share")) && cell_has_policy(cells.at[0], "lend");
  bool by_interval = plot->along & axis_named("interval");
  struct point *points = must_allocate(count, sizeof *points);
  for (size_t i = 0; i < count; i++) {
    points[i].cell = cells.at[i];
    points[i].order = by_share      ? (double)cells.at[i]->setup.settings.io_share
                      : by_interval ? cell_interval_us(cells.at[i])
                                    : (double)i;
  }
  qsort(points, count, sizeof *points, by_order);

  double last_x = 0;
  double last_y = 0;
  for (size_t i = 0; i < count; i++) {
    const struct cell *cell = points[i].cell;
    double x = scale_at(&scales[0], plot->x_of(cell));
    struct spread speed = speed_of(cell);
    double y = scale_at(&scales[1], speed.median);
    if (i > 0 && (by_interval || by_share)) /* a line would claim an order that names do not have */
      figure_line(figure, last_x, last_y, x, y, text_of("line s%zu", series).s);
    figure_line(figure, x, scale_at(&scales[1], speed.low), x, scale_at(&scales[1], speed.high),
                text_of("range s%zu", series).s);
    figure_marker(figure, x, y, series,
                  text_of("%s: %s", chart_label(cell, plot->varying).s, speed_text(cell).s).s);
    last_x = x;
    last_y = y;
  }
  free(points);
}

/* Those of one figure. To be freed. */
static struct spot *list_spots(const struct plot *plot, const struct scale scales[2],
                               struct cell_groups series, size_t first, size_t *count) {
  struct spot *spots = must_allocate(1, sizeof *spots);
  for (size_t i = first; i < first + FIGURE_SERIES && i < series.count && plot->has_frontier; i++) {
    spots = must_resize(spots, *count + series.at[i].count + 1, sizeof *spots);
    for (size_t j = 0; j < series.at[i].count; j++) {
      const struct cell *cell = series.at[i].at[j];
      spots[(*count)++] = (struct spot){cell, scale_at(&scales[0], plot->x_of(cell)),
                                        scale_at(&scales[1], speed_of(cell).median)};
    }
  }
  return spots;
}

static void draw_figure(struct page *page, const struct plot *plot, const struct scale scales[2],
                        struct cell_groups all_series, size_t first) {
  struct figure figure;
  figure_begin(&figure);
  figure_y_axis(&figure, &scales[1], LEFT, RIGHT, plot->is_latency ? format_micros : format_short);
  figure_x_axis(&figure, &scales[0], TOP, BOTTOM, plot->x_format);
  figure_text(&figure, (LEFT + RIGHT) / 2, BOTTOM + 2 * LINE_HEIGHT, "faint middle", plot->x_name,
              400);

  size_t count = 0;
  struct spot *spots = list_spots(plot, scales, all_series, first, &count);
  frontier_draw(&figure, spots, count);
  double x = 0;
  double y = BOTTOM + 3.4 * LINE_HEIGHT;
  for (size_t i = 0; i < FIGURE_SERIES && first + i < all_series.count; i++) {
    const struct cells cells = all_series.at[first + i];
    if (cells.count == 0)
      continue;
    draw_series(&figure, plot, scales, cells, i);
    figure_legend(&figure, &x, &y, i, chart_label(cells.at[0], plot->varying & ~plot->along).s);
  }
  frontier_name(&figure, spots, count, plot->along, LEFT, FIGURE_WIDTH);
  free(spots);
  size_t total = all_series.count;
  struct text title =
      total <= FIGURE_SERIES
          ? text_of("%s", plot->title)
          : text_of("%s (series %zu to %zu of %zu)", plot->title, first + 1,
                    (size_t)min64((int64_t)(first + FIGURE_SERIES), (int64_t)total), total);
  figure_end(&figure, page, y + 10, plot->kind, title.s, plot->caption);
}

/* Leaves in `series` only the cells that can be drawn, and widens the scales for them. */
static void keep_drawable(const struct plot *plot, struct cells *series, struct scale scales[2]) {
  size_t kept = 0;
  for (size_t i = 0; i < series->count; i++) {
    struct cell *cell = series->at[i];
    if (!(plot->x_of(cell) > 0) || isnan(speed_of(cell).median))
      continue;
    series->at[kept++] = cell;
    scale_include(&scales[0], plot->x_of(cell));
    scale_include(&scales[1], speed_of(cell).low);
    scale_include(&scales[1], speed_of(cell).high);
  }
  series->count = kept;
}

static void draw_plot(struct page *page, const struct plot *plot, struct cells cells) {
  struct scale scales[] = {scale_empty(plot->x_log), scale_empty(true)};
  struct cell_groups groups = cells_group(cells, plot->along);
  struct cell_groups series = {must_allocate(groups.count, sizeof *series.at), 0};
  bool has_any = false;
  for (size_t i = 0; i < groups.count; i++) {
    keep_drawable(plot, &groups.at[i], scales);
    has_any |= groups.at[i].count > 0;
    /* A series with nothing to draw keeps its place if there is room, so that the others have the
     * same colours in each chart. */
    if (groups.at[i].count > 0 || groups.count <= FIGURE_SERIES)
      series.at[series.count++] = groups.at[i];
  }
  scale_finish(&scales[0], LEFT, RIGHT);
  scale_finish(&scales[1], BOTTOM, TOP);
  for (size_t i = 0; has_any && i < MAX_FIGURES && i * FIGURE_SERIES < series.count; i++)
    draw_figure(page, plot, scales, series, i * FIGURE_SERIES);
  free(series.at);
  cell_groups_free(&groups);
}

void chart_speed_by_interval(struct page *page, struct cells cells, axis_set varying) {
  bool is_latency = cell_has_rate(cells.at[0]);
  struct text title = text_of("%s against the switch interval", speed_name(cells));
  const struct plot plot = {is_latency ? "latency-interval" : "interval",
                            title.s,
                            "Both axes are logarithmic. A point is the median run, and its bar "
                            "spans the lowest run to the highest.",
                            cell_interval_us,
                            "switch interval",
                            true,
                            format_micros,
                            axis_named("interval"),
                            varying,
                            .is_latency = is_latency};
  draw_plot(page, &plot, cells);
}

static double work_of(const struct cell *cell) {
  return cell->beside ? NAN : cell->measures.spinner_work_per_s;
}

static double share_of(const struct cell *cell) {
  return cell_counts_work(cell) ? NAN : cell_work(cell);
}

static double beside_rps_of(const struct cell *cell) {
  return cell->measures.beside_rps;
}

void chart_speed_by_work(struct page *page, struct cells cells, axis_set varying) {
  static const struct {
    const char *name, *x_name, *remark;
    double (*x_of)(const struct cell *cell);
    struct text (*x_format)(double);
  } kinds[] = {
      {"spinner work", "spinner work a second", " Each server counts work in its own unit.",
       work_of, format_short},
      {"the computing threads' share", "share of the time that they held the lock", "", share_of,
       format_percent},
      {"the second path's RPS", "requests a second of the second path", "", beside_rps_of,
       format_short},
  };
  bool is_latency = cell_has_rate(cells.at[0]);
  for (size_t i = 0; i < COUNT_OF(kinds); i++) {
    struct text title = text_of("%s against %s", speed_name(cells), kinds[i].name);
    struct text caption = text_of(FRONTIER_CAPTION, is_latency ? "Down" : "Up", kinds[i].remark);
    const struct plot plot = {is_latency ? "latency-work" : "work",
                              title.s,
                              caption.s,
                              kinds[i].x_of,
                              kinds[i].x_name,
                              false,
                              kinds[i].x_format,
                              varying & (axis_named("interval") | axis_named("io-share")),
                              varying,
                              .has_frontier = varying != 0,
                              .is_latency = is_latency};
    draw_plot(page, &plot, cells);
  }
}
