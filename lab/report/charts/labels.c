#include "lab/report/charts/labels.h"

axis_set chart_leading_axis(axis_set varying) {
  if (varying & axis_named("interval"))
    return axis_named("interval");
  axis_set settings = varying & ~axis_named("server");
  return settings ? settings & (~settings + 1) : axis_named("spinners");
}

struct text chart_label(const struct cell *cell, axis_set which) {
  return cell->label ? text_of("%s", cell->label)
                     : cell_describe(cell, which ? which : axis_named("server"));
}
