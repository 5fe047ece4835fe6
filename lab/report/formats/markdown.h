/* A page as GitHub-flavoured Markdown. */
#ifndef LAB_REPORT_FORMATS_MARKDOWN_H
#define LAB_REPORT_FORMATS_MARKDOWN_H

#include "lab/report/page.h"

void render_markdown(FILE *out, const struct page *page);

#endif
