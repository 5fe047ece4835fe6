/* Drawing the view. */
#ifndef LAB_LIVE_SCREEN_H
#define LAB_LIVE_SCREEN_H

#include "lab/live/canvas.h"
#include "lab/live/view.h"

/* Columns left of the chart and the lanes, for their labels. */
#define GUTTER 9

/* Returns how many columns a lane has. */
int screen_draw(const struct view *view);
void screen_draw_message(const char *text);

/* Good, or bad once it is an order of magnitude below the baseline. */
enum ink screen_ink_for(const struct view *view, double rps);

/* panels.c */
#define DIGIT_ROWS 5
void panel_figures(const struct view *view, struct box box);
void panel_chart(const struct view *view, struct box box);
void panel_lanes(const struct view *view, struct box box, int lane_height);

#endif
