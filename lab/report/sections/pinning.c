#include "lab/report/sections/pinning.h"

#include "lab/result/table.h"

#include <string.h>

static bool moves_the_client(const struct cell *cell) {
  return cell_has_placement(cell, PLACEMENT_SPINNERS_APART) ||
         cell_has_placement(cell, PLACEMENT_ALL_ONE_CPU);
}

static const char *client_of(const struct cell *cell) {
  if (cell_has_placement(cell, PLACEMENT_FREE))
    return "anywhere";
  return moves_the_client(cell) ? "beside" : "apart";
}

static json_t *add_row(json_t *table, const struct cell *cell, axis_set shown) {
  json_t *row = table_add_row(table);
  page_axis_values(row, cell, shown);
  field_put_text(row, "client", client_of(cell));
  field_put_number(row, "rps", cell->rps.median);
  field_put_number(row, "mean", cell->measures.latency_us.mean);
  return row;
}

static json_t *start_table(const struct answer *answer, axis_set shown) {
  static const struct column columns[] = {{"client", "Client", "text"}, {"rps", "RPS", "number"},
                                          {"mean", "Mean", "us"},       {"ratio", "Ratio", "ratio"},
                                          {"work", "Work", "percent"},  {"verdict", "", "text"}};
  json_t *table = page_table(answer->page, "Pinning");
  page_axis_columns(table, shown);
  for (size_t i = 0; i < COUNT_OF(columns); i++)
    if ((answer_has_rate(answer) || strcmp(columns[i].key, "mean") != 0) &&
        (cells_spinner_axis(answer->cells) || strcmp(columns[i].key, "work") != 0))
      table_add_column(table, columns[i].key, columns[i].heading, columns[i].format);
  if (cells_beside(answer->cells))
    table_add_note(
        table,
        "Ratio, and Work, which is the RPS of %s, are against the first placement of each group.",
        cells_beside(answer->cells));
  else if (cells_spinner_axis(answer->cells))
    table_add_note(table,
                   "Ratio and the spinners' Work are against the first placement of each group.");
  else
    table_add_note(table,
                   "Ratio is against the first placement of each group. What pinning costs "
                   "the computing threads is not known: one may hold the lock without a CPU.");
  if (answer_has_rate(answer))
    table_add_note(table, "At a fixed rate, Ratio is of speed by mean latency: over 1 is faster. "
                          "There is none where a cell falls behind.");
  return table;
}

void answer_pinning(const struct answer *answer) {
  axis_set shown = answer->varying | cells_spinner_axis(answer->cells);
  json_t *table = NULL;
  const struct cell *base = NULL;
  bool moves_client = false;
  bool told[VERDICT_THROTTLED + 1] = {[VERDICT_FASTER] = true, [VERDICT_SLOWER] = true};
  for (size_t i = 0; i < answer->findings.count; i++) {
    const struct comparison *comparison = &answer->findings.comparisons[i];
    const struct cell *cell = comparison->cell;
    if (comparison->question != QUESTION_PINNING)
      continue;
    table = table ? table : start_table(answer, shown);
    if (comparison->base != base)
      add_row(table, base = comparison->base, shown);
    json_t *row = add_row(table, cell, shown);
    if (!cell_has_flag(cell, CELL_BEHIND) && !cell_has_flag(base, CELL_BEHIND))
      field_put_number(row, "ratio", contrast_speed(cell, base).median);
    field_put_number(
        row, "work",
        contrast_ratio(cell, base,
                       cell->beside ? RUN_MEASURE(beside_rps) : RUN_MEASURE(spinner_work_per_s))
            .median);
    field_put_text(row, "verdict", verdict_name(comparison->verdict));
    moves_client |= moves_the_client(cell) || moves_the_client(base);
    if (!told[comparison->verdict])
      table_add_note(table, "%s: no conclusion; %s.", verdict_name(comparison->verdict),
                     answer_obstacle(answer, comparison->verdict).s);
    told[comparison->verdict] = true;
  }
  if (moves_client)
    table_add_note(table, "beside: the client is pinned to the I/O threads' core. A real service "
                          "cannot move its clients, so what this gains is no advice.");
}
