/* Who had the lock, over a few switch intervals. */
#ifndef LAB_REPORT_CHARTS_TIMELINE_H
#define LAB_REPORT_CHARTS_TIMELINE_H

#include "lab/report/charts/lanes.h"
#include "lab/report/page.h"

/* Shows a few waits of `wait_us` in the lane of `lead_tid`, or of the busiest thread if there is no
 * such lane.  */
void chart_timeline(struct page *page, const struct lanes *lanes, double lead_tid, double wait_us,
                    const char *title);

#endif
