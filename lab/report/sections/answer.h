/* What a sweep leads with. */
#ifndef LAB_REPORT_SECTIONS_ANSWER_H
#define LAB_REPORT_SECTIONS_ANSWER_H

#include "lab/report/page.h"
#include "lab/result/result.h"

void section_answer(struct page *page, const struct result *result, double keep_work);

#endif
