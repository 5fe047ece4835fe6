/* The result of `convoy run` in words. */
#ifndef LAB_REPORT_SECTIONS_RUN_WORDS_H
#define LAB_REPORT_SECTIONS_RUN_WORDS_H

#include "lab/report/page.h"

/* The figures behind the verdict. `process` is the first, perhaps with its pools. Returns whether
 * the verdict is of a loss. */
bool run_explain(struct page *page, const json_t *run, const json_t *process);

struct text run_process_name(const json_t *process);

/* With its id, if its name does not tell it from the others. */
struct text run_thread_name(const json_t *process, const json_t *thread);

/* The program's own line, and the library's function if it was in one. */
struct text run_site_name(const json_t *site);

#endif
