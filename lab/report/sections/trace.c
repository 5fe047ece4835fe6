#include "lab/report/sections/trace.h"

#include "common/units.h"
#include "lab/report/charts/lanes.h"
#include "lab/report/charts/timeline.h"
#include "lab/result/table.h"

#include <math.h>

static void add_totals(struct page *page, const struct lanes *lanes, const char *title,
                       double dropped) {
  static const char *const keys[] = {"released_us", "waiting_us", "holding_us", "requests"};
  json_t *table = page_table(page, title);
  table_add_column(table, "thread", "Thread", "text");
  table_add_column(table, keys[SPAN_HOLDING], "Holding", "us");
  table_add_column(table, keys[SPAN_WAITING], "Waiting", "us");
  table_add_column(table, keys[SPAN_RELEASED], lanes->are_a_programs ? "Released" : "In I/O", "us");
  table_add_column(table, keys[SPAN_REQUEST], "Drop requests", "count");
  for (size_t i = 0; i < lanes->count; i++) {
    const struct lane *lane = &lanes->items[i];
    double totals[SPAN_KINDS] = {0};
    for (const struct span *span = lane->spans; span < lane->spans + lane->count; span++)
      totals[span->kind] += span->kind == SPAN_REQUEST ? 1 : span->end - span->start;
    json_t *row = table_add_row(table);
    field_put_text(row, "thread", lane->name.s);
    for (int kind = 0; kind < SPAN_KINDS; kind++)
      field_put_number(row, keys[kind], totals[kind]);
  }
  if (dropped > 0)
    table_add_note(table,
                   "%s earlier events were dropped, so the totals cover only each thread's "
                   "latest.",
                   format_count(dropped).s);
  table_add_note(table, "To draw the timeline, add -o FILE.svg or -o FILE.html.");
}

void section_trace(struct page *page, const json_t *trace) {
  struct lanes lanes = lanes_read(trace);

  double interval = field_number(trace, "otherData.interval_us");
  struct text title =
      text_of("%s%s", field_text(trace, "otherData.policy"),
              isnan(interval) ? "" : text_of(" at %s", format_micros(interval).s).s);
  if (!page_draws(page)) {
    add_totals(page, &lanes, title.s, field_number(trace, "otherData.dropped_events"));
  } else if (lanes.count == 0) {
    page_text(page, "%s: the trace has no lock events.", title.s);
  } else {
    chart_timeline(page, &lanes, field_number(trace, "otherData.lead_tid"),
                   fmax(interval, field_number(trace, "otherData.lead_wait_us")), title.s);
  }
  lanes_free(&lanes);
}
