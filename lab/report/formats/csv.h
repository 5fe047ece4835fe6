/* The cells as CSV, unrounded. Documents without cells give their tables instead. */
#ifndef LAB_REPORT_FORMATS_CSV_H
#define LAB_REPORT_FORMATS_CSV_H

#include "lab/report/page.h"

void render_csv(FILE *out, const struct page *page);

#endif
