/* What each placement changes. */
#ifndef LAB_REPORT_SECTIONS_PINNING_H
#define LAB_REPORT_SECTIONS_PINNING_H

#include "lab/report/sections/answer_words.h"

void answer_pinning(const struct answer *answer);

#endif
