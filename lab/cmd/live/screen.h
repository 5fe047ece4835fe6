/* Drawing the view. */
#ifndef LAB_CMD_LIVE_SCREEN_H
#define LAB_CMD_LIVE_SCREEN_H

#include "lab/cmd/live/view.h"
#include "lab/screen/canvas.h"

/* Returns how many columns a lane has. */
int screen_draw(const struct view *view);

#endif
