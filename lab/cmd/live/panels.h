/* The three panels: the large figures, the chart and the lanes. */
#ifndef LAB_CMD_LIVE_PANELS_H
#define LAB_CMD_LIVE_PANELS_H

#include "lab/cmd/live/view.h"
#include "lab/screen/canvas.h"

#define GUTTER 9 /* columns left of the chart and the lanes, for their labels */
#define DIGIT_ROWS 5

void panel_figures(const struct view *view, struct box box);
void panel_chart(const struct view *view, struct box box);
void panel_lanes(const struct view *view, struct box box, int lane_height);

#endif
