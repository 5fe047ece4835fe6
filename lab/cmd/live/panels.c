#include "lab/cmd/live/panels.h"

#include "common/terminal.h"
#include "common/units.h"
#include "counters/lanes.h"
#include "lab/screen/widgets.h"

#include <math.h>
#include <string.h>

#define SIDE_COLUMNS 29
#define WIDEST_NUMBER 44 /* columns of "99,999" at the smallest size */

/* Good, or bad once it is an order of magnitude below the baseline. */
static enum ink ink_for(const struct view *view, double rps) {
  return rps * 10 < view->baseline_rps ? INK_BAD : INK_GOOD;
}

/* Five rows of three pixels, an octal digit a row. */
static unsigned pixels_of(char c) {
  static const unsigned digits[] = {075557, 026227, 071747, 071717, 055711,
                                    074717, 074757, 071111, 075757, 075717};
  if (c >= '0' && c <= '9')
    return digits[c - '0'];
  return c == ',' ? 000044 : c == '.' ? 000004 : c == 'k' ? 045655 : c == '-' ? 000700 : 0;
}

static void draw_large(const char *text, struct box box, enum ink ink) {
  int scale = box.height / DIGIT_ROWS;
  for (int left = box.left; *text; text++) {
    int width = strchr(",.", *text) ? 1 : 3;
    for (int y = 0; y < box.height; y++)
      for (int x = 0; x < width * 2 * scale; x++)
        if (pixels_of(*text) >> (3 * (4 - y / scale) + 2 - x / (2 * scale)) & 1)
          canvas_put(box.top + y, left + x, ink, canvas_glyph("\u2588", "#"));
    left += (width + 1) * 2 * scale;
  }
}

static struct text describe_slowdown(const struct view *view, double rps) {
  double slowdown = view->baseline_rps / rps;
  if (!(rps > 0))
    return text_of(isnan(rps) ? "-" : "stalled");
  return slowdown >= 1.5 ? text_of("%s slower", format_ratio(slowdown).s)
                         : text_of("%s of the baseline", format_percent(1 / slowdown).s);
}

void panel_figures(const struct view *view, struct box box) {
  double rps = view->run.rps;
  const struct measures *measures = &view->run.measures;
  double work = measures->spinner_work_per_s;
  enum ink ink = ink_for(view, rps);
  int scale = box.height / DIGIT_ROWS;
  int room = (int)min64(box.width - SIDE_COLUMNS, (int64_t)(WIDEST_NUMBER + 4) * scale);
  struct text number = rps >= 10  ? format_count(rps)
                       : rps >= 0 ? text_of("%.1f", rps)
                                  : text_of("-");
  if (rps >= 99999.5 || (rps >= 999.5 && room < WIDEST_NUMBER))
    number = text_of("%.0fk", rps / 1000);
  draw_large(number.s, box, ink);

  const struct text lines[] = {
      text_of("%s requests a second", number.s), describe_slowdown(view, rps),
      text_of("baseline %s", format_number(view->baseline_rps).s),
      text_of("p50 %s, p99 %s",
              latency_format(&measures->latency_us, measures->rough_percentiles, PERCENTILE_50).s,
              latency_format(&measures->latency_us, measures->rough_percentiles, PERCENTILE_99).s),
      isnan(work) ? text_of("no spinner work")
                  : text_of("spinner work %s of a core", format_percent(work / view->lone_work).s)};
  for (int i = 0; i < (int)COUNT_OF(lines); i++)
    canvas_put(box.top + i * scale, box.left + room,
               i == 0   ? INK_BOLD
               : i == 1 ? ink
                        : INK_PLAIN,
               lines[i].s);
}

/* The first row is for the marks. The scale runs from 1 to the decade above the baseline. */
void panel_chart(const struct view *view, struct box box) {
  struct box plot = {box.top + 1, GUTTER, box.height - 1, box.width - GUTTER};
  if (plot.height < 1)
    return;
  int decades = (int)ceil(log10(fmax(view->baseline_rps, 10)));
  canvas_put(box.top, 1, INK_PLAIN, "RPS");
  for (int decade = 0, last_row = -1; decade < decades; decade++) {
    int row = plot.top + plot.height - 1 - decade * plot.height / decades;
    struct text label = format_short(pow(10, decade));
    if (row != last_row)
      canvas_put(row, GUTTER - 1 - text_width(label.s), INK_PLAIN, label.s);
    last_row = row;
  }

  size_t shown = (size_t)min64(min64((int64_t)view->history_count, plot.width), HISTORY_POINTS);
  for (size_t i = 0; i < shown; i++) {
    const struct point *point = &view->history[(view->history_count - shown + i) % HISTORY_POINTS];
    int column = plot.left + (int)i;
    if (*point->mark)
      widget_mark(box, column, text_of("%-*s", (int)sizeof point->mark, point->mark).s);
    widget_column(plot, column, log10(fmax(point->rps, 1)) / decades, ink_for(view, point->rps));
  }
}

static const struct {
  char state; /* see trace_lanes */
  const char *utf8, *ascii;
  enum ink ink;
  const char *meaning;
} looks[] = {{'H', "\u2588", "#", INK_GOOD, "holding"},
             {'h', "\u2502", "|", INK_GOOD, "briefly"},
             {'W', "\u2592", "=", INK_BAD, "waiting"},
             {'!', "\u25b2", "!", INK_BOLD, "drop request"},
             {'.', "\u00b7", ".", INK_PLAIN, "in I/O"}};

static void draw_lane(const json_t *lane, struct box box) {
  const char *states = field_text(lane, "states");
  canvas_put(box.top, 1, INK_PLAIN, field_text(lane, "name"));
  if (states[strspn(states, " ")] == '\0')
    canvas_put(box.top, GUTTER, INK_PLAIN, "(takes no part in this lock)");
  for (int column = 0; states[column]; column++)
    for (size_t i = 0; i < COUNT_OF(looks); i++)
      for (int row = 0; looks[i].state == states[column] && row < box.height; row++)
        canvas_put(box.top + row, GUTTER + column, looks[i].ink,
                   canvas_glyph(looks[i].utf8, looks[i].ascii));
}

void panel_lanes(const struct view *view, struct box box, int lane_height) {
  canvas_put(box.top, 1, INK_BOLD, format_duration((double)view->zoom).s);
  int column = GUTTER;
  for (size_t i = 0; i < COUNT_OF(looks); i++) {
    column = canvas_put(box.top, column, looks[i].ink, canvas_glyph(looks[i].utf8, looks[i].ascii));
    column = canvas_put(box.top, column + 1, INK_PLAIN, looks[i].meaning) + 2;
  }

  const json_t *lanes = field_at(view->lanes, "lanes");
  int64_t room = (box.height - 1) / lane_height;
  for (int i = 0; i < room && i < (int)json_array_size(lanes); i++)
    draw_lane(json_array_get(lanes, (size_t)i),
              (struct box){box.top + 1 + i * lane_height, 0, lane_height > 1 ? lane_height - 1 : 1,
                           box.width});
  const struct setup *setup = &view->setup;
  int64_t hidden = setup->connections + setup->settings.spinners + setup->settings.chatty_spinners -
                   min64(room, (int64_t)json_array_size(lanes));
  if (hidden > 0 && (int64_t)json_array_size(lanes) >= min64(room + 1, MAX_LANES))
    canvas_put(box.top, column, INK_PLAIN, text_of("+%d more", (int)hidden).s);
}
