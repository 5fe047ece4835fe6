/* Lists of cells. A list points to them; they belong to their result. */
#ifndef LAB_RESULT_CELLS_H
#define LAB_RESULT_CELLS_H

#include "lab/result/cell_axes.h"

#define MAX_CELLS 10000

/* A zeroed one is empty. */
struct cells {
  struct cell **at;
  size_t count;
};

void cells_add(struct cells *cells, struct cell *cell);
void cells_free(struct cells *cells);

/* A new list, of those that have an RPS. */
struct cells cells_with_rps(struct cells cells);

axis_set cells_varying(struct cells cells);

/* The spinners' axis, or that of a second path's clients; or no axis if every cell has a workload
 * of its own. */
axis_set cells_spinner_axis(struct cells cells);

/* The second path of a mixed load, or NULL. */
const char *cells_beside(struct cells cells);

size_t cells_count_flagged(struct cells cells, enum cell_flag flag);
size_t cells_most_runs(struct cells cells);

/* The latest sitting of any run: 0 until a sweep is resumed, and -1 if there are no runs. */
int64_t cells_last_sitting(struct cells cells);

/* No group is empty. */
struct cell_groups {
  struct cells *at;
  size_t count;
};

/* Sorts cells into groups that are alike apart from the axes in `ignored`, keeping their order. */
struct cell_groups cells_group(struct cells cells, axis_set ignored);
void cell_groups_free(struct cell_groups *groups);

#endif
