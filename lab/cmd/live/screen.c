/* The layout, and the lines of text around the panels. */
#include "lab/cmd/live/screen.h"

#include "counters/lanes.h"
#include "lab/cmd/live/narrate.h"
#include "lab/cmd/live/panels.h"
#include "lab/screen/widgets.h"

#include <convoy/gil.h>

#define MIN_COLUMNS 60
#define MIN_ROWS 18
#define MIN_CHART_ROWS 4
#define TEXT_ROWS 2

static void draw_title(const struct view *view, int width) {
  const struct settings *settings = &view->setup.settings;
  struct text title =
      text_of("%s%s%s | %s | %d spinner%s | %s mode | %s",
              text_excerpt(view->python ? view->python : "", 30).s, view->python ? " | " : "",
              convoy_gil_policy_name((size_t)settings->policy),
              format_duration((double)settings->interval).s, (int)settings->spinners,
              settings->spinners == 1 ? "" : "s", spinner_mode_name((size_t)settings->spinner_mode),
              placement_name((size_t)view->setup.placement));
  struct text quota = text_of("quota %g CPU", view->quota);
  const char *corner = view->paused      ? "PAUSED"
                       : view->quota > 0 ? quota.s
                       : width >= 100    ? "convoy"
                                         : "";
  widget_title(width, title.s, corner);
}

/* Returns the rows used. */
static int draw_keys(const struct view *view, struct box box) {
  const struct key_hint keys[] = {{"+/-", "spinners"},
                                  {"[/]", "interval"},
                                  {"p", "policy"},
                                  {"c", "placement"},
                                  {"m", "mode"},
                                  {"z", "zoom"},
                                  {view->caption ? "space/b" : NULL, "next/back"},
                                  {view->caption ? "f" : "space", "pause"},
                                  {"s", "save"},
                                  {"?", "help"},
                                  {"q", "quit"}};
  return widget_keys(box, keys, COUNT_OF(keys));
}

static void draw_help(struct box box) {
  static const char *const lines[][2] = {
      {"+ -", "more or fewer spinners (also up and down)"},
      {"] [", "a longer or shorter switch interval (also right and left)"},
      {"p P", "the next or previous policy"},
      {"c C", "the next or previous placement on the CPUs"},
      {"m M", "spinners as threads, with a lock each, or as processes"},
      {"z Z", "zoom the lanes in or out"},
      {"space f", "pause the screen; in the tour, space is the next step"},
      {"b", "in the tour, the step before"},
      {"s", "save the figures of each setting so far"},
      {"q", "quit"},
      {"", ""},
      {"", "A lane is one thread's lock events, oldest on the left."},
      {"", "Slowdown is against no spinner in the same placement."},
      {"", ROUGH_MARK " marks a percentile of too few requests."},
      {"", "Press any key to go back."}};
  for (int i = 0; i < (int)COUNT_OF(lines) && i < box.height; i++) {
    canvas_put(box.top + i, 2, INK_ACCENT, lines[i][0]);
    canvas_put(box.top + i, 11, INK_PLAIN, lines[i][1]);
  }
}

/* From the top: the figures, the chart, the lanes. The chart gets what the lanes leave. */
static void draw_panels(const struct view *view, struct box box) {
  int gap = box.height >= 26;
  int figures = DIGIT_ROWS * (box.height >= 36 && box.width >= 130 ? 2 : 1);
  int top = box.top + (box.height >= 19);
  panel_figures(view, (struct box){top, 1, figures, box.width - 2});
  top += figures + gap;

  int left = box.top + box.height - top - 2 * gap;
  int lanes = (int)max64((int64_t)json_array_size(field_at(view->lanes, "lanes")), 2);
  int lane_height = (int)max64(min64(left / 2 / lanes, 3), 1);
  int lane_rows = (int)max64(min64(1 + (int64_t)lanes * lane_height, left - MIN_CHART_ROWS), 2);
  panel_chart(view, (struct box){top, 0, left - lane_rows, box.width - 1});
  panel_lanes(view, (struct box){top + left - lane_rows + gap, 0, lane_rows, box.width - 1},
              lane_height);
}

int screen_draw(const struct view *view) {
  struct box all = canvas_begin_frame();
  int lane_columns = (int)max64(min64(all.width - 1 - GUTTER, MAX_LANE_COLUMNS), 1);
  if (all.width < MIN_COLUMNS || all.height < MIN_ROWS) {
    widget_message(text_of("%s RPS. Make the window at least %d by %d; q quits.",
                           format_number(view->run.rps).s, MIN_COLUMNS, MIN_ROWS)
                       .s);
    return lane_columns;
  }

  draw_title(view, all.width);
  int bottom = all.height - draw_keys(view, all);
  if (view->help) {
    draw_help((struct box){2, 0, bottom - 2, all.width});
  } else {
    bool notice = clock_now() < view->notice_until;
    bottom -= TEXT_ROWS;
    canvas_paragraph((struct box){bottom, 1, TEXT_ROWS, all.width - 2},
                     notice ? INK_ACCENT : INK_BOLD, notice ? view->notice.s : narrate(view).s);
    int top = view->caption ? 1 + TEXT_ROWS : 1;
    if (view->caption)
      canvas_paragraph((struct box){1, 1, TEXT_ROWS, all.width - 2}, INK_ACCENT, view->caption);
    draw_panels(view, (struct box){top, 0, bottom - top, all.width});
  }
  canvas_end_frame();
  return lane_columns;
}
