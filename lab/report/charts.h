/* The charts of a result. Each takes cells that have an RPS, and the axes that vary among them. */
#ifndef LAB_REPORT_CHARTS_H
#define LAB_REPORT_CHARTS_H

#include "lab/report/figure.h"

/* chart_series.c: a line for each series. */
void chart_rps_by_interval(struct page *page, const json_t *cells, axis_set varying);
void chart_rps_by_work(struct page *page, const json_t *cells, axis_set varying);

/* chart_rows.c: a row for each cell. */
void chart_side_by_side(struct page *page, const json_t *cells, axis_set varying);
void chart_latency(struct page *page, const json_t *cells, axis_set varying);

/* chart_heat.c */
void chart_heat_map(struct page *page, const json_t *cells, axis_set varying);

/* The axis that runs along a series or down a heat map: the interval if it varies, else the first
 * that does. */
axis_set chart_leading_axis(axis_set varying);

/* The cell's own label if it has one, else its values on `which`. */
struct text chart_label(const json_t *cell, axis_set which);

#endif
