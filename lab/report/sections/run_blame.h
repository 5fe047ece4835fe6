/* Which code made threads wait, and which code waited. */
#ifndef LAB_REPORT_SECTIONS_RUN_BLAME_H
#define LAB_REPORT_SECTIONS_RUN_BLAME_H

#include "lab/report/page.h"

/* One sentence, on the command that decides the verdict; or nothing. */
void run_tell_culprits(struct page *page, const json_t *run);

/* Two tables for each command that lost time. Returns whether there were any. */
bool run_list_culprits(struct page *page, const json_t *run);

#endif
