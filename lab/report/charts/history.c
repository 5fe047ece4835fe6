#include "lab/report/charts/history.h"

#include "common/units.h"
#include "lab/report/charts/figure.h"

#include <math.h>

#define LEFT 50.0
#define RIGHT (FIGURE_WIDTH - 26)
#define TOP 34.0
#define BOTTOM 174.0
#define MOST_STEPS 1000
#define EVENT_SERIES 2
#define LABEL_WIDTH 60.0

/* From the bottom up. Each bar is a part of all the waiting, and the last is the rest. */
static const struct {
  const char *name;
  size_t series;
} parts[] = {{"convoy", 1}, {"behind long holds", 3}, {"other waiting", 0}};

#define ALL (COUNT_OF(parts) - 1)

static double waiters_at(const struct run_history *history, size_t part, size_t step) {
  const run_steps steps[] = {history->convoy_wait_s, history->overdue_wait_s, history->wait_s};
  return step < steps[part].count ? fmax(steps[part].at[step] / history->step_s, 0) : 0;
}

static struct text format_time(double seconds) {
  return seconds == 0 ? text_of("0") : text_of("%g s", seconds);
}

static struct text format_waiters(double count) {
  return text_of("%g", count);
}

static void draw_step(struct figure *figure, const struct scale scales[2],
                      const struct run_history *history, size_t step) {
  double length = history->step_s;
  double left = scale_at(&scales[0], (double)step * length);
  double right = scale_at(&scales[0], (double)(step + 1) * length);
  double all = waiters_at(history, ALL, step);
  fprintf(figure->out, "<g shape-rendering=\"crispEdges\"><title>At %g s: %.3g waiting</title>",
          (double)step * length, all);
  double below = 0;
  for (size_t i = 0; i < COUNT_OF(parts) && below < all; i++) {
    double above = fmin(below + waiters_at(history, i, step), all);
    double top = scale_at(&scales[1], above);
    if (above > below)
      figure_box(figure, left, top, right - left + 0.1, scale_at(&scales[1], below) - top,
                 text_of("fill s%zu", parts[i].series).s);
    below = above;
  }
  fputs("</g>\n", figure->out);
}

static void draw_events(struct figure *figure, const struct scale *time,
                        const struct history_event *events, size_t count) {
  for (size_t i = 0; i < count; i++) {
    double x = scale_at(time, fmax(events[i].at_s, 0));
    bool has_room = true;
    for (size_t j = 0; j < i; j++)
      has_room &= fabs(x - scale_at(time, fmax(events[j].at_s, 0))) > LABEL_WIDTH;
    figure_marker(figure, x, TOP - 8, EVENT_SERIES, events[i].tip.s);
    if (has_room && *events[i].label.s)
      figure_text(figure, x, TOP - LINE_HEIGHT, "middle", events[i].label.s, LABEL_WIDTH);
  }
}

void chart_history(struct page *page, const struct run_history *history,
                   const struct history_event *events, size_t event_count) {
  size_t count = (size_t)min64((int64_t)history->wait_s.count, MOST_STEPS);
  struct scale scales[] = {scale_empty(false), scale_empty(false)};
  scale_include(&scales[0], (double)count * history->step_s);
  for (size_t step = 0; step < count; step++)
    scale_include(&scales[1], waiters_at(history, ALL, step));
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
  draw_events(&figure, &scales[0], events, event_count);
  double x = 0;
  double y = BOTTOM + 2.4 * LINE_HEIGHT;
  for (size_t i = 0; i < COUNT_OF(parts); i++)
    figure_legend(&figure, &x, &y, parts[i].series, parts[i].name);
  if (event_count > 0)
    figure_legend(&figure, &x, &y, EVENT_SERIES, "one of the longest waits");
  figure_end(&figure, page, y + 10, "history", "Waiting over the whole run",
             text_of("How many threads were waiting for the GIL, on average in each %s, over all "
                     "processes.",
                     format_duration(history->step_s * 1e9).s)
                 .s);
}
