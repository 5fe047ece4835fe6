/* RPS on a log scale against another quantity, with a line for each series. */
#ifndef LAB_REPORT_CHARTS_SERIES_H
#define LAB_REPORT_CHARTS_SERIES_H

#include "lab/report/page.h"

/* `cells` have an RPS, and differ on the axes in `varying`. */
void chart_rps_by_interval(struct page *page, struct cells cells, axis_set varying);
void chart_rps_by_work(struct page *page, struct cells cells, axis_set varying);

#endif
