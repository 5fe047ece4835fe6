/* The cases of `bench policies`. */
#ifndef LAB_CMD_BENCH_SCOREBOARD_H
#define LAB_CMD_BENCH_SCOREBOARD_H

#include "lab/result/result.h"

/* The cell for a case and a policy, which has to be planned. */
const struct cell *scoreboard_cell(const struct result *result, const char *scenario,
                                   const char *policy);

#endif
