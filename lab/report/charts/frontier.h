/* What a chart of RPS against work adds to its points: their names, and the frontier. */
#ifndef LAB_REPORT_CHARTS_FRONTIER_H
#define LAB_REPORT_CHARTS_FRONTIER_H

#include "lab/report/charts/figure.h"
#include "lab/result/cells.h"

/* Where a cell is drawn. Up and to the right is better. */
struct spot {
  const struct cell *cell;
  double x, y;
};

/* For each workload, joins the settings that no other beats in both. It reorders the spots. */
void frontier_draw(struct figure *figure, struct spot *spots, size_t count);

/* Writes beside each spot its values on those axes, if there is room between `left` and `right`. */
void frontier_name(struct figure *figure, const struct spot *spots, size_t count, axis_set axes,
                   double left, double right);

#endif
