/* What the demo makes of its figures. */
#ifndef LAB_CMD_DEMO_STORY_H
#define LAB_CMD_DEMO_STORY_H

#include "lab/result/result.h"

/* Adds the bars and the explanation to the plan's tables. `excuse` is why it has no real Python,
 * if it has none. */
void story_tell(struct result *plan, const char *excuse);

#endif
