/* A heat map of RPS: the leading axis across, and every combination of the others down. */
#ifndef LAB_REPORT_CHARTS_HEAT_H
#define LAB_REPORT_CHARTS_HEAT_H

#include "lab/report/page.h"

/* `cells` have an RPS, and differ on the axes in `varying`. */
void chart_heat_map(struct page *page, struct cells cells, axis_set varying);

#endif
