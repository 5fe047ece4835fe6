/* A trace: a timeline of a few switch intervals, and each thread's totals. */
#ifndef LAB_REPORT_SECTIONS_TRACE_H
#define LAB_REPORT_SECTIONS_TRACE_H

#include "lab/report/page.h"

void section_trace(struct page *page, const json_t *trace);

#endif
