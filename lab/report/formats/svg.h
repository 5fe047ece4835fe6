/* A page's leading figure as an SVG file, with any others of its kind stacked below. */
#ifndef LAB_REPORT_FORMATS_SVG_H
#define LAB_REPORT_FORMATS_SVG_H

#include "lab/report/page.h"

void render_svg(FILE *out, const struct page *page);

#endif
