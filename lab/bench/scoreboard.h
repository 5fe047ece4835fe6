/* The cases of `bench policies`. */
#ifndef LAB_BENCH_SCOREBOARD_H
#define LAB_BENCH_SCOREBOARD_H

#include "common/json.h"

/* The measured cell for a case and a policy, or NULL. */
const json_t *scoreboard_cell(const json_t *result, const char *case_name, const char *policy);

/* Adds the table of what "lend" set out to do, and how near it came. */
void scoreboard_add_lend_targets(json_t *result);

#endif
