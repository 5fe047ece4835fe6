/* The table of cells, with what has to be known to read it. */
#ifndef LAB_REPORT_SECTIONS_CELLS_H
#define LAB_REPORT_SECTIONS_CELLS_H

#include "lab/report/page.h"

void section_cells(struct page *page, struct cells cells);

#endif
