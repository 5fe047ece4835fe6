/* Several results, cell by cell, each against the first. */
#ifndef LAB_REPORT_SECTIONS_COMPARISON_H
#define LAB_REPORT_SECTIONS_COMPARISON_H

#include "lab/report/page.h"

/* Also sets ratio_to_first in each cell that the first result has too. */
void section_comparison(struct page *page);

#endif
