/* The stacks of a run, ready for a flame graph: one of waiting caused, one of waiting suffered. */
#ifndef LAB_REPORT_CHARTS_FLAME_H
#define LAB_REPORT_CHARTS_FLAME_H

#include "lab/report/page.h"
#include "lab/result/run_result.h"

/* Adds a "flame" block for each that has any. */
void chart_flames(struct page *page, const struct run_result *run);

#endif
