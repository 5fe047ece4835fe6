/* One sentence on what is happening. */
#ifndef LAB_CMD_LIVE_NARRATE_H
#define LAB_CMD_LIVE_NARRATE_H

#include "lab/cmd/live/view.h"

struct text narrate(const struct view *view);

#endif
