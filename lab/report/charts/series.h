/* RPS, or at a fixed rate the latency, against another quantity, with a line for each series. */
#ifndef LAB_REPORT_CHARTS_SERIES_H
#define LAB_REPORT_CHARTS_SERIES_H

#include "lab/report/page.h"

/* `cells` have an RPS, are all at a fixed rate or none, and differ on the axes in `varying`. */
void chart_speed_by_interval(struct page *page, struct cells cells, axis_set varying);
void chart_speed_by_work(struct page *page, struct cells cells, axis_set varying);

#endif
