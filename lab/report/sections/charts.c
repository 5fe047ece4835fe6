#include "lab/report/sections/charts.h"

#include "lab/report/charts/heat.h"
#include "lab/report/charts/rows.h"
#include "lab/report/charts/series.h"

/* The cells are all at a fixed rate, or none is. At one, RPS is only what was asked for. */
static void chart_speed(struct page *page, struct cells cells) {
  if (cells.count == 0)
    return;
  axis_set varying = cells_varying(cells);
  bool shows_rps = !cell_has_rate(cells.at[0]);
  /* Cells with labels were picked one by one, and do not line up in series. */
  bool is_grid = !cells.at[0]->label;
  bool by_interval = is_grid && (varying & axis_named("interval"));
  if (by_interval)
    chart_speed_by_interval(page, cells, varying);
  if (shows_rps && (!by_interval || (varying & axis_named("placement"))))
    chart_side_by_side(page, cells, varying);
  if (shows_rps && is_grid)
    chart_heat_map(page, cells, varying);
  chart_speed_by_work(page, cells, is_grid ? varying : 0);
}

void section_charts(struct page *page, struct cells all_cells) {
  struct cells cells = cells_with_rps(all_cells);
  struct cells by_loop[2] = {0}; /* closed, and at a rate */
  for (size_t i = 0; i < cells.count; i++)
    cells_add(&by_loop[cell_has_rate(cells.at[i])], cells.at[i]);
  for (size_t i = 0; i < COUNT_OF(by_loop); i++) {
    chart_speed(page, by_loop[i]);
    cells_free(&by_loop[i]);
  }
  if (cells.count > 0)
    chart_latency(page, cells, cells_varying(cells));
  cells_free(&cells);
}
