/* Collapsed stacks, for other viewers of flame graphs: "root;caller;callee MICROSECONDS". */
#ifndef LAB_REPORT_FORMATS_FOLDED_H
#define LAB_REPORT_FORMATS_FOLDED_H

#include "lab/report/page.h"

void render_folded(FILE *out, const struct page *page);

#endif
