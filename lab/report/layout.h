/* Which sections a page gets, and in what order. */
#ifndef LAB_REPORT_LAYOUT_H
#define LAB_REPORT_LAYOUT_H

#include "lab/report/page.h"

/* What of a result to show. */
enum {
  REPORT_TABLES = 1, /* those that a benchmark left in it */
  REPORT_CELLS = 2,  /* the machine, every cell, and the advice */
  REPORT_ALL = 3,
  REPORT_EVERY_ROW = 4 /* of a run */
};

void page_build(struct page *page);

#endif
