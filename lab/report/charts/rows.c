#include "lab/report/charts/rows.h"

#include "common/units.h"
#include "lab/report/charts/figure.h"
#include "lab/report/charts/labels.h"

#include <math.h>

#define ROW_HEIGHT 19.0
#define LEFT 186.0
#define MAX_ROWS 60

static const enum percentile percentiles[] = {PERCENTILE_50, PERCENTILE_90, PERCENTILE_99,
                                              PERCENTILE_MAX};

struct rows {
  const char *kind, *title, *caption;
  struct scale scale;
  double right;
  struct text (*format)(double);
  void (*draw)(struct figure *figure, const struct scale *scale, const struct cell *cell, double y,
               size_t place);
  axis_set within; /* tells the rows of a group apart; none for a plain list */
  axis_set varying;
};

/* Returns the height used. With `figure` NULL it only measures. */
static double lay_out(struct figure *figure, const struct rows *rows, struct cell_groups groups,
                      size_t *shown) {
  axis_set between = rows->within ? rows->varying & ~rows->within : 0;
  double y = 4;
  *shown = 0;
  for (size_t g = 0; g < groups.count; g++) {
    const struct cells group = groups.at[g];
    if (between && *shown < MAX_ROWS) {
      y += ROW_HEIGHT + 4;
      if (figure)
        figure_text(figure, 2, y - 5, "strong halo", cell_describe(group.at[0], between).s,
                    FIGURE_WIDTH);
    }
    for (size_t i = 0; i < group.count && *shown < MAX_ROWS; i++, ++*shown) {
      const struct cell *cell = group.at[i];
      y += ROW_HEIGHT;
      if (!figure)
        continue;
      figure_text(figure, LEFT - 10, y - 5, "end",
                  chart_label(cell, rows->within ? rows->within : rows->varying).s, LEFT - 10);
      rows->draw(figure, &rows->scale, cell, y - ROW_HEIGHT / 2, i);
    }
  }
  return y + 4;
}

static void draw_rows(struct page *page, struct rows *rows, struct cells cells) {
  struct figure figure;
  size_t shown;
  if (cells.at[0]->label)
    rows->within = 0;
  struct cell_groups groups = cells_group(cells, rows->within);
  scale_finish(&rows->scale, LEFT, rows->right);
  double bottom = lay_out(NULL, rows, groups, &shown);
  figure_begin(&figure);
  figure_x_axis(&figure, &rows->scale, 2, bottom, rows->format);
  lay_out(&figure, rows, groups, &shown);
  cell_groups_free(&groups);

  double x = LEFT - 12;
  double y = bottom + LINE_HEIGHT;
  if (rows->format == format_duration) {
    y += 1.3 * LINE_HEIGHT;
    for (size_t i = 0; i < COUNT_OF(percentiles); i++)
      figure_legend(&figure, &x, &y, i, percentile_name(percentiles[i]));
  }
  struct text title = shown == cells.count
                          ? text_of("%s", rows->title)
                          : text_of("%s (%zu of %zu cells)", rows->title, shown, cells.count);
  figure_end(&figure, page, y + 10, rows->kind, title.s, rows->caption);
}

static void draw_bar(struct figure *figure, const struct scale *scale, const struct cell *cell,
                     double y, size_t place) {
  double end = scale_at(scale, cell->rps.median);
  double high = scale_at(scale, cell->rps.high);
  figure_box(figure, LEFT, y - 7, fmax(end - LEFT, 1), 14,
             text_of("fill s%zu", place % FIGURE_SERIES).s);
  figure_line(figure, scale_at(scale, cell->rps.low), y, high, y, "whisker");
  figure_text(figure, fmax(end, high) + 5, y + 4.5, "halo", format_short(cell->rps.median).s, 60);
}

void chart_side_by_side(struct page *page, struct cells cells, axis_set varying) {
  bool by_placement = varying & axis_named("placement");
  struct rows rows = {
      "bars",
      by_placement ? "Placements side by side" : "Requests a second",
      "Median RPS on a log scale. The thin line spans the lowest to the highest run.",
      scale_empty(true),
      FIGURE_WIDTH - 46,
      format_short,
      draw_bar,
      by_placement ? axis_named("placement") : chart_leading_axis(varying),
      varying};
  for (size_t i = 0; i < cells.count; i++) {
    const struct cell *cell = cells.at[i];
    scale_include(&rows.scale, cell->rps.low / 1.5); /* so that every bar shows */
    scale_include(&rows.scale, cell->rps.high);
  }
  if (cells.at[0]->label)
    rows.title = "Requests a second";
  draw_rows(page, &rows, cells);
}

static double latency_ns(const struct cell *cell, size_t percentile) {
  return 1e3 * latency_at(&cell->measures.latency_us, percentiles[percentile]);
}

static void draw_percentiles(struct figure *figure, const struct scale *scale,
                             const struct cell *cell, double y, size_t place) {
  (void)place;
  if (isnan(latency_ns(cell, 0)))
    return;
  figure_line(figure, scale_at(scale, latency_ns(cell, 0)), y,
              scale_at(scale, latency_ns(cell, COUNT_OF(percentiles) - 1)), y, "link");
  for (size_t i = COUNT_OF(percentiles); i-- > 0;) {
    unsigned rough = cell->measures.rough_percentiles;
    struct text value = latency_format(&cell->measures.latency_us, rough, percentiles[i]);
    fputs(rough >> percentiles[i] & 1 ? "<g class=\"rough\">" : "<g>", figure->out);
    figure_marker(figure, scale_at(scale, latency_ns(cell, i)), y, i,
                  text_of("%s: %s", percentile_name(percentiles[i]), value.s).s);
    fputs("</g>", figure->out);
  }
}

void chart_latency(struct page *page, struct cells cells, axis_set varying) {
  struct rows rows = {
      "latency",
      "Latency percentiles",
      "On a log scale. Each percentile is the median over the runs; max is the largest seen. "
      "A hollow mark had too few requests.",
      scale_empty(true),
      FIGURE_WIDTH - 26,
      format_duration,
      draw_percentiles,
      chart_leading_axis(varying),
      varying};
  for (size_t i = 0; i < cells.count; i++) {
    const struct cell *cell = cells.at[i];
    scale_include(&rows.scale, latency_ns(cell, 0));
    scale_include(&rows.scale, latency_ns(cell, COUNT_OF(percentiles) - 1));
  }
  draw_rows(page, &rows, cells);
}
