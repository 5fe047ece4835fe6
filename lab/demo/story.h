/* What the demo measures, and what it makes of the figures. */
#ifndef LAB_DEMO_STORY_H
#define LAB_DEMO_STORY_H

#include "common/json.h"

/* Adds the cells to a plan. */
void story_plan(json_t *plan);

/* Adds the bars and the explanation to the plan's tables. */
void story_tell(json_t *plan);

/* The cell that shows the convoy, and the one that shows the cure. */
const json_t *story_convoy(const json_t *plan);
const json_t *story_cure(const json_t *plan);

#endif
