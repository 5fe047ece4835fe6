/* Waiting for the GIL over the whole of a run. */
#ifndef LAB_REPORT_CHARTS_HISTORY_H
#define LAB_REPORT_CHARTS_HISTORY_H

#include "lab/report/page.h"
#include "lab/result/run_result.h"

/* A stall, to be marked above the chart. */
struct history_event {
  double at_s;
  struct text label, tip;
};

/* Draws nothing if no thread waited, or the result has no history. Of two labels that would
 * overlap, it shows the first. */
void chart_history(struct page *page, const struct run_history *history,
                   const struct history_event *events, size_t event_count);

#endif
