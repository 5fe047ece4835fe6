/* What a benchmark's figures are meant to reach. That is for the project's developers, so it is in
 * the JSON and not on the terminal. */
#ifndef LAB_CMD_BENCH_TARGETS_H
#define LAB_CMD_BENCH_TARGETS_H

#include "lab/result/table.h"

/* A table of ratios, each beside the bound that it should keep. */
enum bound { AT_LEAST, AT_MOST };
json_t *table_add_targets(json_t *tables, const char *title);
json_t *table_add_target(json_t *table, const char *what, double value, enum bound bound,
                         double limit);

/* Says of such a table that its figures stand in other tables too. */
void table_mark_repeated(json_t *table);

/* A copy without the bounds, and without the tables that are then mere repeats. */
json_t *tables_without_targets(const json_t *tables);

#endif
