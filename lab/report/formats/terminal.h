/* A page as aligned plain text. */
#ifndef LAB_REPORT_FORMATS_TERMINAL_H
#define LAB_REPORT_FORMATS_TERMINAL_H

#include "lab/report/page.h"

void render_terminal(FILE *out, const struct page *page);

#endif
