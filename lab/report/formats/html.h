/* A page as one HTML file, with no script and nothing to fetch. */
#ifndef LAB_REPORT_FORMATS_HTML_H
#define LAB_REPORT_FORMATS_HTML_H

#include "lab/report/page.h"

void render_html(FILE *out, const struct page *page);

#endif
