/* How a chart tells its cells apart. */
#ifndef LAB_REPORT_CHARTS_LABELS_H
#define LAB_REPORT_CHARTS_LABELS_H

#include "lab/result/cell_axes.h"

/* The axis that runs along a series or down a heat map: the interval if it varies, else the first
 * that does. */
axis_set chart_leading_axis(axis_set varying);

/* The cell's own label if it has one, else its values on `which`. */
struct text chart_label(const struct cell *cell, axis_set which);

#endif
