/* What the demo measures. */
#ifndef LAB_CMD_DEMO_SCENES_H
#define LAB_CMD_DEMO_SCENES_H

#include "lab/result/result.h"

/* A cell's part in the story. Each placement has a baseline, and several cells are plain. */
enum part {
  PART_BASELINE,
  PART_PLAIN,
  PART_CONVOY,
  PART_CROWD,
  PART_UNCURED,
  PART_CURE,
  PART_REAL_CONVOY,
  PART_REAL_CURE
};

/* Adds the cells to a plan. If it has a second server, that is a real Python. */
void scenes_plan(struct result *plan);

bool scene_plays(const struct cell *cell, enum part part);

/* The first cell with that part, or NULL. */
const struct cell *scenes_find(const struct result *plan, enum part part);

/* The cell that differs from the cure only in its policy. */
const struct cell *scenes_before_cure(const struct result *plan);

#endif
