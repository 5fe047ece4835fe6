#include "lab/report/charts/timeline.h"

#include "common/terminal.h"
#include "common/units.h"
#include "lab/report/charts/figure.h"

#include <math.h>
#include <string.h>

#define LEFT 70.0
#define RIGHT (FIGURE_WIDTH - 24)
#define LANE_HEIGHT 38.0
#define MAX_LANES 12
#define LABEL_COLUMNS 14
#define INTERVALS_SHOWN 5
#define CROWDED 400 /* spans in a lane, past which a close-up follows */
#define CLOSE_UP_SPANS 24

static const char *const span_classes[] = {"released", "waiting", "holding", "request"};

struct window {
  double start, length;
};

static bool is_inside(const struct span *span, struct window window) {
  return span->end >= window.start && span->start <= window.start + window.length;
}

static size_t count_inside(const struct lane *lane, struct window window) {
  size_t count = 0;
  for (size_t i = 0; i < lane->count; i++)
    count += is_inside(&lane->spans[i], window);
  return count;
}

/* The thread that the trace names, or the connection with the most events, or any thread. */
static const struct lane *choose_lead(const struct lanes *lanes, double tid) {
  const struct lane *best = NULL;
  size_t best_score = 0;
  for (size_t i = 0; i < lanes->count; i++) {
    const struct lane *lane = &lanes->items[i];
    if (lane->tid == tid)
      return lane;
    bool is_connection = strncmp(lane->name.s, "io-", 3) == 0 && strcmp(lane->name.s, "io-0") != 0;
    size_t score = lane->count + (is_connection ? SIZE_MAX / 2 : 0);
    if (score > best_score) {
      best = lane;
      best_score = score;
    }
  }
  return best;
}

/* When half of a lane's time with or for the lock has passed. Halving its events instead would
 * land in a rare burst, and halving its life in a long silence. */
static double middle_of_activity(const struct lane *lane) {
  double balance = 0;
  size_t low = 0;
  size_t high = lane->count - 1;
  while (low < high) {
    bool from_start = balance <= 0;
    const struct span *span = &lane->spans[from_start ? low++ : high--];
    if (span->kind != SPAN_RELEASED)
      balance += (from_start ? 1 : -1) * (span->end - span->start);
  }
  return lane->spans[low].start;
}

/* Another process has a lock of its own. */
static bool is_beside(const struct lane *lane, const struct lane *lead) {
  return lane->pid == lead->pid || isnan(lane->pid);
}

/* Around the middle of that lane's activity, and within what every thread has recorded. */
static struct window choose_window(const struct lanes *lanes, const struct lane *lead,
                                   double length) {
  double first = lead->spans[0].start;
  double last = lead->spans[lead->count - 1].end;
  for (size_t i = 0; i < lanes->count; i++) {
    double start = lanes->items[i].spans[0].start;
    if (lanes->items[i].lost_events && start < last && is_beside(&lanes->items[i], lead))
      first = fmax(first, start);
  }
  length = fmax(fmin(length, last - first), 1);
  double start = middle_of_activity(lead) - length / 2;
  return (struct window){fmax(first, fmin(start, last - length)), length};
}

/* One path for a kind. Spans too close to tell apart are merged, and none is too thin to see. */
static void draw_spans(struct figure *figure, const struct lane *lane, enum span_kind kind,
                       const struct scale *scale, struct window window, double y) {
  double from = NAN;
  double to = NAN;
  fprintf(figure->out, "<path class=\"%s\" d=\"", span_classes[kind]);
  for (size_t i = 0; i <= lane->count; i++) {
    const struct span *span = i < lane->count ? &lane->spans[i] : NULL;
    if (span && (span->kind != kind || !is_inside(span, window)))
      continue;
    double start = span ? scale_at(scale, span->start - window.start) : INFINITY;
    if (kind == SPAN_REQUEST && span && !(start < to)) {
      fprintf(figure->out, "M%.1f %.1fl-3.5-7h7z", start, y);
      to = start + 7;
    } else if (kind != SPAN_REQUEST) {
      if (start > to + 0.05)
        fprintf(figure->out, "M%.2f %.1fH%.2fv24H%.2fz", from, y, to, from);
      if (!(start <= to + 0.05))
        from = start;
      to = span ? scale_at(scale, span->end - window.start) : 0;
    }
  }
  fputs("\"/>\n", figure->out);
}

/* A brief hold between two waits is the point of the picture, so it gets a visible width, unless
 * there are so many that they would paint over the truth. */
static void emphasize_holds(struct figure *figure, const struct lane *lane,
                            const struct scale *scale, struct window window, double y) {
  if (count_inside(lane, window) > CROWDED)
    return;
  for (size_t i = 0; i < lane->count; i++)
    if (lane->spans[i].kind == SPAN_HOLDING && is_inside(&lane->spans[i], window))
      figure_box(figure, scale_at(scale, lane->spans[i].start - window.start), y, 1.5, 24,
                 "holding");
}

static void draw_legend(struct figure *figure, const struct lanes *lanes, double y) {
  const char *const labels[] = {lanes->are_a_programs ? "released" : "in I/O", "waiting", "holding",
                                "drop request"};
  for (int kind = 0; kind < SPAN_KINDS; kind++) {
    double x = LEFT + 88 * kind;
    if (kind == SPAN_REQUEST)
      fprintf(figure->out, "<path class=\"request\" d=\"M%.1f %.1fl-3.5-7h7z\"/>", x + 8, y - 1);
    else
      figure_box(figure, x, y - 11, 13, 13, span_classes[kind]);
    figure_text(figure, x + 18, y, "", labels[kind], 110);
  }
}

/* A pool's threads differ only at the end of their names. */
static struct text lane_label(const struct lanes *lanes, const struct lane *lane) {
  const char *end = lane->name.s;
  while (lanes->are_a_programs && (text_width(end) > LABEL_COLUMNS || (*end & 0xc0) == 0x80))
    end++;
  return text_of("%s%s", end == lane->name.s ? "" : "\u2026", end);
}

static void draw_timeline(struct page *page, const struct lanes *lanes, const struct lane *lead,
                          struct window window, const char *title) {
  const double left = lanes->are_a_programs ? 2 * LEFT : LEFT;
  const struct scale scale = {false, 0, window.length, left, RIGHT};
  struct figure figure;
  size_t shown = 0;
  figure_begin(&figure);
  for (size_t i = 0; i < lanes->count && shown < MAX_LANES; i++) {
    const struct lane *lane = &lanes->items[i];
    size_t inside = count_inside(lane, window);
    if (!is_beside(lane, lead))
      continue;
    if (inside == 0 || (inside == 1 && strcmp(lane->name.s, "io-0") == 0)) /* an idle acceptor */
      continue;
    double y = 12 + LANE_HEIGHT * (double)shown++;
    figure_text(&figure, left - 8, y + 16.5, "end", lane_label(lanes, lane).s, left - 8);
    for (enum span_kind kind = 0; kind < SPAN_KINDS; kind++)
      draw_spans(&figure, lane, kind, &scale, window, y);
    emphasize_holds(&figure, lane, &scale, window, y);
  }
  double bottom = 6 + LANE_HEIGHT * (double)shown;
  figure_x_axis(&figure, &scale, bottom - 5, bottom, format_micros);
  draw_legend(&figure, lanes, bottom + 2.4 * LINE_HEIGHT);
  figure_end(&figure, page, bottom + 3 * LINE_HEIGHT, "timeline", title,
             text_of("%s of real lock events, from %s after the %s started.%s",
                     format_micros(window.length).s, format_micros(window.start).s,
                     lanes->are_a_programs ? "command" : "server",
                     shown == MAX_LANES ? " Further threads are left out." : "")
                 .s);
}

void chart_timeline(struct page *page, const struct lanes *lanes, double lead_tid, double wait_us,
                    const char *title) {
  const struct lane *lead = choose_lead(lanes, lead_tid);
  if (!lead)
    return;
  struct window window = choose_window(lanes, lead, INTERVALS_SHOWN * fmax(wait_us, 100));
  draw_timeline(page, lanes, lead, window, title);
  size_t count = count_inside(lead, window);
  if (count > CROWDED)
    draw_timeline(page, lanes, lead,
                  choose_window(lanes, lead, window.length * CLOSE_UP_SPANS / (double)count),
                  text_of("%s, close up", title).s);
}
