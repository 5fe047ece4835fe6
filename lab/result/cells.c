#include "lab/result/cells.h"

#include "common/program.h"

#include <math.h>
#include <stdlib.h>

void cells_add(struct cells *cells, struct cell *cell) {
  cells->at = must_resize((void *)cells->at, cells->count + 1, sizeof(struct cell *));
  cells->at[cells->count++] = cell;
}

void cells_free(struct cells *cells) {
  free((void *)cells->at);
  *cells = (struct cells){0};
}

struct cells cells_with_rps(struct cells cells) {
  struct cells measured = {0};
  for (size_t i = 0; i < cells.count; i++)
    if (cells.at[i]->rps.median >= 0)
      cells_add(&measured, cells.at[i]);
  return measured;
}

axis_set cells_varying(struct cells cells) {
  axis_set varying = 0;
  for (size_t i = 1; i < cells.count; i++)
    varying |= cell_differences(cells.at[0], cells.at[i]);
  return varying;
}

axis_set cells_spinner_axis(struct cells cells) {
  for (size_t i = 0; i < cells.count; i++)
    if (!cells.at[i]->own_workload)
      return axis_named(cells.at[i]->beside ? "beside-connections" : "spinners");
  return 0;
}

const char *cells_beside(struct cells cells) {
  return cells.count > 0 ? cells.at[0]->beside : NULL;
}

size_t cells_count_flagged(struct cells cells, enum cell_flag flag) {
  size_t count = 0;
  for (size_t i = 0; i < cells.count; i++)
    count += cell_has_flag(cells.at[i], flag);
  return count;
}

size_t cells_most_runs(struct cells cells) {
  int64_t most = 0;
  for (size_t i = 0; i < cells.count; i++)
    most = max64(most, (int64_t)cells.at[i]->run_count);
  return (size_t)most;
}

int64_t cells_last_sitting(struct cells cells) {
  int64_t last = -1;
  for (size_t i = 0; i < cells.count; i++) {
    double sitting = cell_spread(cells.at[i], RUN_FIGURE(sitting)).high;
    if (cells.at[i]->run_count > 0) /* a file may hold anything */
      last = max64(last, (int64_t)fmin(fmax(sitting, 0), 1e9));
  }
  return last;
}

struct grouping {
  struct cells cells;
  axis_set ignored;
};

static int compare_axes(const struct grouping *grouping, size_t a, size_t b) {
  int order = 0;
  for (size_t i = 0; axis_at(i) && order == 0; i++)
    if (!(grouping->ignored >> i & 1))
      order = cell_compare(grouping->cells.at[a], grouping->cells.at[b], i);
  return order;
}

static int by_axes_and_position(const void *first, const void *second, void *grouping) {
  size_t a = *(const size_t *)first;
  size_t b = *(const size_t *)second;
  int order = compare_axes(grouping, a, b);
  return order != 0 ? order : (a > b) - (a < b);
}

/* For each cell, the position of the first that is like it. To be freed. */
static size_t *find_leaders(struct grouping grouping) {
  size_t count = grouping.cells.count;
  size_t *sorted = must_allocate(count, sizeof *sorted);
  size_t *leaders = must_allocate(count, sizeof *leaders);
  for (size_t i = 0; i < count; i++)
    sorted[i] = i;
  qsort_r(sorted, count, sizeof *sorted, by_axes_and_position, &grouping);
  for (size_t i = 0; i < count; i++) {
    bool follows = i > 0 && compare_axes(&grouping, sorted[i - 1], sorted[i]) == 0;
    leaders[sorted[i]] = follows ? leaders[sorted[i - 1]] : sorted[i];
  }
  free(sorted);
  return leaders;
}

struct cell_groups cells_group(struct cells cells, axis_set ignored) {
  struct cell_groups groups = {must_allocate(cells.count, sizeof *groups.at), 0};
  size_t *leaders = find_leaders((struct grouping){cells, ignored});
  for (size_t i = 0; i < cells.count; i++)
    cells_add(&groups.at[leaders[i]], cells.at[i]);
  for (size_t i = 0; i < cells.count; i++)
    if (groups.at[i].count > 0)
      groups.at[groups.count++] = groups.at[i];
  free(leaders);
  return groups;
}

void cell_groups_free(struct cell_groups *groups) {
  for (size_t i = 0; i < groups->count; i++)
    cells_free(&groups->at[i]);
  free(groups->at);
  *groups = (struct cell_groups){0};
}
