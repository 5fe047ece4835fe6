/* A process's table of threads. */
#ifndef LAB_REPORT_SECTIONS_RUN_THREADS_H
#define LAB_REPORT_SECTIONS_RUN_THREADS_H

#include "lab/report/page.h"

/* A new reference: the process as the page shows it, with its pools as rows unless it shows all. */
json_t *run_process_as_shown(const struct page *page, const json_t *process);

void run_list_threads(struct page *page, const json_t *run, const json_t *process);

#endif
