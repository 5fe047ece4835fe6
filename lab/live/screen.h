/* Drawing the view. */
#ifndef LAB_LIVE_SCREEN_H
#define LAB_LIVE_SCREEN_H

#include "lab/live/canvas.h"
#include "lab/live/view.h"

/* Returns how many columns a lane has. */
int screen_draw(const struct view *view);
void screen_draw_message(const char *text);

#endif
