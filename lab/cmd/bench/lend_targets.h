/* What "lend" is meant to achieve, as ratios within one run of the scoreboard. */
#ifndef LAB_CMD_BENCH_LEND_TARGETS_H
#define LAB_CMD_BENCH_LEND_TARGETS_H

#include "lab/result/result.h"

/* Adds the table of what "lend" set out to do, and how near it came. */
void scoreboard_add_lend_targets(struct result *result);

#endif
