/* Which setting to choose, for each workload. */
#ifndef LAB_REPORT_SECTIONS_ADVICE_H
#define LAB_REPORT_SECTIONS_ADVICE_H

#include "lab/report/sections/answer_words.h"

void answer_advice(const struct answer *answer);

#endif
