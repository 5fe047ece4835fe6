/* Charts with a row for each cell, on a log scale. */
#ifndef LAB_REPORT_CHARTS_ROWS_H
#define LAB_REPORT_CHARTS_ROWS_H

#include "lab/report/page.h"

/* `cells` have an RPS, and differ on the axes in `varying`. */
void chart_side_by_side(struct page *page, struct cells cells, axis_set varying);
void chart_latency(struct page *page, struct cells cells, axis_set varying);

#endif
