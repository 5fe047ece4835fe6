/* The cases of `bench policies`. */
#ifndef LAB_BENCH_SCOREBOARD_H
#define LAB_BENCH_SCOREBOARD_H

#include "common/json.h"

/* The measured cell for a case and a policy, or NULL. */
const json_t *scoreboard_cell(const json_t *result, const char *case_name, const char *policy);

#endif
