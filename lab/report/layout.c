#include "lab/report/layout.h"

#include "lab/report/sections/answer.h"
#include "lab/report/sections/cells.h"
#include "lab/report/sections/charts.h"
#include "lab/report/sections/comparison.h"
#include "lab/report/sections/run.h"
#include "lab/report/sections/trace.h"
#include "lab/result/file.h"
#include "lab/result/machine.h"
#include "lab/result/relations.h"
#include "lab/result/table.h"

#include <math.h>

/* Rebuilt, since what comes from a file may hold anything. */
static void copy_table(struct page *page, const json_t *from) {
  json_t *table = page_table(page, field_text(from, "title"));
  size_t i;
  const json_t *item;
  json_array_foreach(field_at(from, "columns"), i, item)
    table_add_column(table, field_text(item, "key"), field_text(item, "heading"),
                     field_text(item, "format"));
  json_array_extend(field_at(table, "rows"), field_at(from, "rows"));
  json_array_foreach(field_at(from, "notes"), i, item) {
    if (json_is_string(item))
      table_add_note(table, "%s", json_string_value(item));
  }
}

static struct text describe_load(const struct server_spec *server) {
  if (!server->http.path)
    return NO_TEXT;
  return text_of(" (%s%s%s)", http_describe(&server->http).s,
                 server->beside.path ? ", beside " : "",
                 server->beside.path ? http_describe(&server->beside).s : "");
}

static void describe_origin(struct page *page, const struct result *whole) {
  const json_t *result = whole->document;
  double cores = field_number(result, "machine.cores");
  double quota = field_number(result, "machine.cpu_quota");
  page_text(page, "%s, %.0f core%s (CPUs %s)%s, %s; %s.", field_text(result, "machine.cpu"),
            isnan(cores) ? 0 : cores, cores == 1 ? "" : "s",
            field_text(result, "machine.allowed_cpus"),
            isnan(quota) ? "" : text_of(" with a quota of %g", quota).s,
            field_text(result, "machine.kernel"), field_text(result, "created"));
  if (json_is_true(field_at(result, "machine.separate_sessions")))
    page_text(page, "Server and load ran in separate sessions unless they had just one CPU, as a "
                    "guard against a fault that some kernels have.");
  if (cells_last_sitting(whole->cells) > 0)
    page_text(page,
              "It was resumed, so some runs are from later, when the machine may have differed.");
  for (size_t i = 0; i < result_server_count(whole); i++) {
    const struct server_spec server = result_server(whole, i);
    if (*server.command)
      page_text(page, "%s%s%s is: %s", server.name.s, describe_load(&server).s,
                server.probe ? ", under the probe," : "", server.command);
  }
}

/* What casts doubt on the figures comes first, then the answer, then the details. */
static void add_result(struct page *page, const struct report_input *input) {
  const struct result result = {input->document, input->cells};
  const struct cells cells = input->cells;
  const json_t *tables = result_tables(&result);
  struct text warning = machine_warning(&result);
  if (result_is_partial(&result))
    page_text(page, "Partial: the measurement ended before all its runs were done.");
  if (*warning.s)
    page_text(page, "%s", warning.s);
  for (size_t i = 0; i < json_array_size(tables) && (page->parts & REPORT_TABLES); i++)
    copy_table(page, json_array_get(tables, i));
  if (!(page->parts & REPORT_CELLS))
    return;

  cells_complete(cells);
  /* Only a sweep has this setting: other commands' cells are not a grid of alternatives. */
  double keep_work = field_number(result_settings(&result), "keep_work");
  if (!isnan(page->keep_work) || !isnan(keep_work))
    section_answer(page, &result, isnan(page->keep_work) ? keep_work : page->keep_work);
  page_heading(page, "Details");
  describe_origin(page, &result);
  if (cells.count == 0)
    return;
  if (page_draws(page))
    section_charts(page, cells);
  section_cells(page, cells);
}

void page_build(struct page *page) {
  page->blocks = json_array();
  section_comparison(page);
  bool after_trace = false;
  for (size_t i = 0; i < page->input_count; i++) {
    const struct report_input *input = &page->inputs[i];
    const json_t *document = input->document;
    bool is_trace = document_is_trace(document);
    const char *heading = is_trace ? "Who had the lock" : input->name;
    if (page->input_count > 1 && !(is_trace && after_trace) && *heading)
      page_heading(page, heading);
    if (is_trace)
      section_trace(page, document);
    else if (document_is_run(document))
      section_run(page, document);
    else
      add_result(page, input);
    after_trace = is_trace;
  }
}
