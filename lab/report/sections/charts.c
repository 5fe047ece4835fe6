#include "lab/report/sections/charts.h"

#include "lab/report/charts/heat.h"
#include "lab/report/charts/rows.h"
#include "lab/report/charts/series.h"

void section_charts(struct page *page, struct cells all_cells) {
  struct cells cells = cells_with_rps(all_cells);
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
    chart_latency(page, cells, varying);
  }
  cells_free(&cells);
}
