/* Which charts a result gets. */
#ifndef LAB_REPORT_SECTIONS_CHARTS_H
#define LAB_REPORT_SECTIONS_CHARTS_H

#include "lab/report/page.h"

void section_charts(struct page *page, struct cells cells);

#endif
