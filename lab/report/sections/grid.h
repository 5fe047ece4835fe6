/* RPS at a glance: a column for each number of spinners, and a row for each interval and whatever
 * else varies. */
#ifndef LAB_REPORT_SECTIONS_GRID_H
#define LAB_REPORT_SECTIONS_GRID_H

#include "lab/report/sections/answer_words.h"

void answer_grid(const struct answer *answer);

#endif
