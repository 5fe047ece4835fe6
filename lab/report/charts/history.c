#include "lab/report/charts/history.h"

#include "common/units.h"
#include "lab/report/charts/figure.h"

#include <math.h>

#define LEFT 50.0
#define RIGHT (FIGURE_WIDTH - 26)
#define TOP 12.0
#define BOTTOM 152.0
#define MOST_STEPS 1000

/* From the bottom up. Each bar is a part of all the waiting, and the last is the rest. */
static const struct {
  const char *field, *name;
  size_t series;
} parts[] = {{"convoy_wait_s", "convoy", 1},
             {"overdue_wait_s", "behind long holds", 3},
             {"wait_s", "other waiting", 0}};

static double waiters_at(const json_t *history, const char *field, size_t step) {
  return fmax(json_number_value(json_array_get(field_at(history, field), step)) /
                  field_number(history, "step_s"),
              0);
}

static struct text format_time(double seconds) {
  return seconds == 0 ? text_of("0") : text_of("%g s", seconds);
}

static struct text format_waiters(double count) {
  return text_of("%g", count);
}

static void draw_step(struct figure *figure, const struct scale scales[2], const json_t *history,
                      size_t step) {
  double length = field_number(history, "step_s");
  double left = scale_at(&scales[0], (double)step * length);
  double right = scale_at(&scales[0], (double)(step + 1) * length);
  double all = waiters_at(history, "wait_s", step);
  fprintf(figure->out, "<g shape-rendering=\"crispEdges\"><title>At %g s: %.3g waiting</title>",
          (double)step * length, all);
  double below = 0;
  for (size_t i = 0; i < COUNT_OF(parts) && below < all; i++) {
    double above = fmin(below + waiters_at(history, parts[i].field, step), all);
    double top = scale_at(&scales[1], above);
    if (above > below)
      figure_box(figure, left, top, right - left + 0.1, scale_at(&scales[1], below) - top,
                 text_of("fill s%zu", parts[i].series).s);
    below = above;
  }
  fputs("</g>\n", figure->out);
}

void chart_history(struct page *page, const json_t *run) {
  const json_t *history = field_at(run, "history");
  size_t count = (size_t)min64((int64_t)json_array_size(field_at(history, "wait_s")), MOST_STEPS);
  struct scale scales[] = {scale_empty(false), scale_empty(false)};
  scale_include(&scales[0], (double)count * field_number(history, "step_s"));
  for (size_t step = 0; step < count; step++)
    scale_include(&scales[1], waiters_at(history, "wait_s", step));
  if (!(scales[0].high > 0 && scales[1].high > 0))
    return;
  scale_include(&scales[1], 1); /* or a trifle would fill the chart */
  scale_finish(&scales[0], LEFT, RIGHT);
  scale_finish(&scales[1], BOTTOM, TOP);

  struct figure figure;
  figure_begin(&figure);
  figure_y_axis(&figure, &scales[1], LEFT, RIGHT, format_waiters);
  figure_x_axis(&figure, &scales[0], TOP, BOTTOM, format_time);
  for (size_t step = 0; step < count; step++)
    draw_step(&figure, scales, history, step);
  double x = 0;
  double y = BOTTOM + 2.4 * LINE_HEIGHT;
  for (size_t i = 0; i < COUNT_OF(parts); i++)
    figure_legend(&figure, &x, &y, parts[i].series, parts[i].name);
  figure_end(&figure, page, y + 10, "history", "Waiting over the whole run",
             text_of("How many threads were waiting for the GIL, on average in each %s, over all "
                     "processes.",
                     format_duration(field_number(history, "step_s") * 1e9).s)
                 .s);
}
