/* What a sweep leads with. */
#ifndef LAB_REPORT_SECTIONS_ANSWER_H
#define LAB_REPORT_SECTIONS_ANSWER_H

#include "lab/report/page.h"

void section_answer(struct page *page, struct cells cells, double keep_work);

#endif
