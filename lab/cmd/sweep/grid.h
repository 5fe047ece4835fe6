/* From lists of values on the command line to the cells of a plan. */
#ifndef LAB_CMD_SWEEP_GRID_H
#define LAB_CMD_SWEEP_GRID_H

#include "lab/result/result.h"

/* What the user wrote for each axis, by the axis's index. */
struct grid {
  struct flag_texts lists[MAX_AXES];
  int64_t switches[MAX_AXES];
};

/* A flag for each axis, with a `struct grid` for its options. */
const struct flag *grid_flags(void);

bool grid_is_empty(const struct grid *grid);

/* The same, but for the rate and the connections, which say how heavy the load is. */
bool grid_names_no_setting(const struct grid *grid);

bool grid_has(const struct grid *grid, const char *axis);

/* Adds to an axis as if from the command line. `list` has to outlive the grid. */
void grid_add(struct grid *grid, const char *axis, const char *list);

/* The published table's intervals and numbers of spinners. */
void grid_add_interval_table(struct grid *grid);

/* Appends the values of a comma-separated list to the JSON array `values`, each only once. */
int grid_parse_list(const struct flag *axis, const char *list, json_t *values, struct error *error);

/* Adds every combination, for each of the plan's servers. */
int grid_expand(const struct grid *grid, struct result *plan, struct error *error);

#endif
