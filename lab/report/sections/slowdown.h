/* How much slower the spinners make each server, and where the time goes. */
#ifndef LAB_REPORT_SECTIONS_SLOWDOWN_H
#define LAB_REPORT_SECTIONS_SLOWDOWN_H

#include "lab/report/sections/answer_words.h"

void answer_slowdown(const struct answer *answer);

#endif
