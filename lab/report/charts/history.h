/* Waiting for the GIL over the whole of a run. */
#ifndef LAB_REPORT_CHARTS_HISTORY_H
#define LAB_REPORT_CHARTS_HISTORY_H

#include "lab/report/page.h"

/* Draws nothing if no thread waited, or the result has no history. */
void chart_history(struct page *page, const json_t *run);

#endif
