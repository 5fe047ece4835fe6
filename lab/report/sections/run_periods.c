/* Before and after a switch of "lend". */
#include "lab/report/sections/run_parts.h"

#include "lab/result/table.h"

#define LEAST_COMPUTING 0.05 /* of the time */

static const struct column columns[] = {{"lend", "lend", "text"},
                                        {"verdict", "Verdict", "text"},
                                        {"elapsed_s", "For", "s"},
                                        {"waits", "Waits", "count"},
                                        {"mean_wait_s", "Mean wait", "s"},
                                        {"p99_wait_s", "p99 wait", "s"},
                                        {"computing", "Computing", "percent"},
                                        {0}};

static double computing_of(const struct run_period *period) {
  return period->computing_s / period->elapsed_s;
}

void run_compare_periods(struct page *page, const struct run_result *run) {
  if (run->periods.count != 2)
    return;
  json_t *table = page_table(page, "Before and after lend was switched");
  table_add_columns(table, columns);
  FOR_EACH(period, run->periods)
    field_put_number(record_write(run_period_members, period, table_add_row(table)), "computing",
                     computing_of(period));
  bool is_on_first = says(run->periods.at->lend, "on");
  double off = computing_of(&run->periods.at[is_on_first]);
  double on = computing_of(&run->periods.at[!is_on_first]);
  if (off < LEAST_COMPUTING)
    table_add_note(table, "Hardly any thread computed without lend.");
  else if (on >= off)
    table_add_note(table, "Under lend, computing lost none of its time with the GIL.");
  else
    table_add_note(table, "Under lend, computing lost %s of its time with the GIL.",
                   format_percent(1 - on / off).s);
  if (is_on_first && says(run->periods.at[1].verdict, "convoy") && !says(run->verdict, "convoy"))
    table_add_note(table, "There is a convoy now that lend is off. What would help: lend again.");
  table_add_note(
      table,
      "The waits are those of %s. Computing is the time in long holds, where 100%% is one GIL.",
      says(run->periods.at->waits_of, "io") ? "threads that do not compute" : "all threads");
}
