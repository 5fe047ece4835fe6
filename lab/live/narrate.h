/* One sentence on what is happening. */
#ifndef LAB_LIVE_NARRATE_H
#define LAB_LIVE_NARRATE_H

#include "lab/live/view.h"

struct text narrate(const struct view *view);

#endif
