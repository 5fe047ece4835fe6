/* The result of `convoy run`: the verdict, and each process's threads. */
#ifndef LAB_REPORT_SECTIONS_RUN_H
#define LAB_REPORT_SECTIONS_RUN_H

#include "lab/report/page.h"

void section_run(struct page *page, const json_t *document);

#endif
