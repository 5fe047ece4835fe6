#include "lab/report/sections/charts.h"

#include "lab/report/charts/heat.h"
#include "lab/report/charts/rows.h"
#include "lab/report/charts/series.h"

static void chart_rps(struct page *page, struct cells cells) {
  axis_set varying = cells_varying(cells);
  /* Cells with labels were picked one by one, and do not line up in series. */
  bool is_grid = cells.count > 0 && !cells.at[0]->label;
  bool by_interval = is_grid && (varying & axis_named("interval"));
  if (cells.count > 0) {
    if (by_interval)
      chart_rps_by_interval(page, cells, varying);
    if (!by_interval || (varying & axis_named("placement")))
      chart_side_by_side(page, cells, varying);
    if (is_grid)
      chart_heat_map(page, cells, varying);
    chart_rps_by_work(page, cells, is_grid ? varying : 0);
  }
}

/* At a fixed rate, RPS is only what was asked for. */
void section_charts(struct page *page, struct cells all_cells) {
  struct cells cells = cells_with_rps(all_cells);
  struct cells closed = {0};
  for (size_t i = 0; i < cells.count; i++)
    if (!cell_has_rate(cells.at[i]))
      cells_add(&closed, cells.at[i]);
  chart_rps(page, closed);
  if (cells.count > 0)
    chart_latency(page, cells, cells_varying(cells));
  cells_free(&closed);
  cells_free(&cells);
}
