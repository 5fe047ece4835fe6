/* What the demo makes of its figures. */
#ifndef LAB_DEMO_STORY_H
#define LAB_DEMO_STORY_H

#include "common/json.h"

/* Adds the bars and the explanation to the plan's tables. */
void story_tell(json_t *plan);

#endif
