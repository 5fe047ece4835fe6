/* What would help a program, best first. */
#ifndef LAB_REPORT_SECTIONS_RUN_ADVICE_H
#define LAB_REPORT_SECTIONS_RUN_ADVICE_H

#include "lab/report/page.h"

/* For the process that decides a verdict of convoy, long-holds or contention. */
void run_advise(struct page *page, const json_t *run, const json_t *process);

#endif
