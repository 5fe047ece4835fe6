/* Drawing in SVG. Colours and type come from chart.css, by class. Every figure has the same width,
 * chosen so that its text is still readable when a phone scales it down. */
#ifndef LAB_REPORT_CHARTS_FIGURE_H
#define LAB_REPORT_CHARTS_FIGURE_H

#include "lab/report/page.h"

#define FIGURE_WIDTH 480.0
#define FIGURE_SERIES 8 /* colours s0 to s7 */
#define LINE_HEIGHT 18.0

struct figure {
  FILE *out;
  char *text;
  size_t length;
};

/* Values from `low` to `high` go to coordinates from `start` to `end`. */
struct scale {
  bool log;
  double low, high;
  double start, end;
};

/* Widens a scale that starts out with `low` above `high`, as scale_empty gives it. */
struct scale scale_empty(bool log);
void scale_include(struct scale *scale, double value);

/* Rounds the ends outwards, to decades or from zero to a round number, and sets the coordinates. */
void scale_finish(struct scale *scale, double start, double end);

/* Clamped to the scale. */
double scale_at(const struct scale *scale, double value);

void figure_begin(struct figure *figure);
void figure_end(struct figure *figure, struct page *page, double height, const char *kind,
                const char *title, const char *caption);

double figure_text_width(const char *text);

/* `classes` may include "end" or "middle" for the anchor. Text past `max_width` is cut short. */
void figure_text(struct figure *figure, double x, double y, const char *classes, const char *text,
                 double max_width);
void figure_line(struct figure *figure, double x1, double y1, double x2, double y2,
                 const char *classes);
void figure_box(struct figure *figure, double x, double y, double width, double height,
                const char *classes);

/* A series has a shape as well as a colour. `tip` may be NULL. */
void figure_marker(struct figure *figure, double x, double y, size_t series, const char *tip);

/* Grid lines across `from` to `to`, with their labels. */
void figure_x_axis(struct figure *figure, const struct scale *scale, double from, double to,
                   struct text (*format)(double));
void figure_y_axis(struct figure *figure, const struct scale *scale, double from, double to,
                   struct text (*format)(double));

/* Lays out a legend entry after the one before. Start with `*x` at 0. */
void figure_legend(struct figure *figure, double *x, double *y, size_t series, const char *label);

/* For HTML as well. */
void write_escaped(FILE *out, const char *text);

#endif
