#include "lab/report/page.h"

#include "lab/report/report.h"
#include "lab/result/cells.h"
#include "lab/result/file.h"
#include "lab/result/machine.h"
#include "lab/result/table.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>

void page_heading(struct page *page, const char *text) {
  json_array_append_new(page->blocks, json_pack("{so}", "heading", json_of_text(text)));
}

void page_text(struct page *page, const char *format, ...) {
  char text[1024];
  va_list args;
  va_start(args, format);
  vsnprintf(text, sizeof text, format, args);
  va_end(args);
  json_array_append_new(page->blocks, json_pack("{so}", "text", json_of_text(text)));
}

json_t *page_table(struct page *page, const char *title) {
  json_t *holder = json_array();
  json_t *table = table_add(holder, "", title, NULL);
  json_array_append_new(page->blocks, json_pack("{sO}", "table", table));
  json_decref(holder);
  return table;
}

void page_axis_columns(json_t *table, axis_set which) {
  for (size_t i = 0; axis_at(i); i++) {
    const struct flag *axis = axis_at(i);
    bool is_name = axis->kind == FLAG_TEXT || axis->kind == FLAG_CHOICE;
    if (which >> i & 1)
      table_add_column(table, axis->name, text_of("%c%s", toupper(*axis->name), axis->name + 1).s,
                       is_name ? "text" : "label");
  }
}

void page_axis_values(json_t *row, const json_t *cell, axis_set which) {
  for (size_t i = 0; axis_at(i); i++)
    if (which >> i & 1)
      json_put_text(row, axis_at(i)->name, axis_value(axis_at(i), cell).s);
}

/* Rebuilt, since what comes from a file may hold anything. */
static void copy_table(struct page *page, const json_t *from) {
  json_t *table = page_table(page, json_text_at(from, "title"));
  size_t i;
  const json_t *item;
  json_array_foreach(json_at(from, "columns"), i, item)
    table_add_column(table, json_text_at(item, "key"), json_text_at(item, "heading"),
                     json_text_at(item, "format"));
  json_array_extend(json_at(table, "rows"), json_at(from, "rows"));
  json_array_foreach(json_at(from, "notes"), i, item) {
    if (json_is_string(item))
      table_add_note(table, "%s", json_string_value(item));
  }
}

static void describe_origin(struct page *page, const json_t *result) {
  double cores = json_number_at(result, "machine.cores");
  double quota = json_number_at(result, "machine.cpu_quota");
  page_text(page, "%s, %.0f core%s (CPUs %s)%s, %s; %s.", json_text_at(result, "machine.cpu"),
            isnan(cores) ? 0 : cores, cores == 1 ? "" : "s",
            json_text_at(result, "machine.allowed_cpus"),
            isnan(quota) ? "" : text_of(" with a quota of %g", quota).s,
            json_text_at(result, "machine.kernel"), json_text_at(result, "created"));
  if (cells_last_sitting(json_at(result, "cells")) > 0)
    page_text(page,
              "It was resumed, so some runs are from later, when the machine may have differed.");
  size_t i;
  const json_t *server;
  json_array_foreach(json_at(result, "servers"), i, server) {
    if (*json_text_at(server, "command"))
      page_text(page, "%s%s is: %s", json_text_at(server, "name"),
                json_is_true(json_at(server, "probe")) ? ", under the probe," : "",
                json_text_at(server, "command"));
  }
}

/* What casts doubt on the figures comes first, then the answer, then the details. */
static void add_result(struct page *page, const json_t *result) {
  json_t *cells = json_at(result, "cells");
  const json_t *tables = json_at(result, "tables");
  struct error warning = machine_warning(result);
  if (json_is_true(json_at(result, "partial")))
    page_text(page, "Partial: the measurement ended before all its runs were done.");
  if (*warning.text)
    page_text(page, "%s", warning.text);
  for (size_t i = 0; i < json_array_size(tables) && (page->parts & REPORT_TABLES); i++)
    copy_table(page, json_array_get(tables, i));
  if (!(page->parts & REPORT_CELLS))
    return;

  cells_complete(cells);
  /* Only a sweep has this setting: other commands' cells are not a grid of alternatives. */
  double keep_work = json_number_at(result, "settings.keep_work");
  if (!isnan(page->keep_work) || !isnan(keep_work))
    section_answer(page, cells, isnan(page->keep_work) ? keep_work : page->keep_work);
  page_heading(page, "Details");
  describe_origin(page, result);
  if (json_array_size(cells) == 0)
    return;
  if (page->with_figures)
    section_charts(page, cells);
  section_cells(page, cells);
}

void page_build(struct page *page) {
  page->blocks = json_array();
  section_comparison(page);
  size_t i;
  const json_t *input;
  bool after_trace = false;
  json_array_foreach(page->inputs, i, input) {
    const json_t *document = json_at(input, "document");
    bool is_trace = document_is_trace(document);
    const char *heading = is_trace ? "Who had the lock" : json_text_at(input, "name");
    if (json_array_size(page->inputs) > 1 && !(is_trace && after_trace) && *heading)
      page_heading(page, heading);
    if (is_trace)
      section_trace(page, document);
    else if (document_is_run(document))
      section_run(page, document);
    else
      add_result(page, document);
    after_trace = is_trace;
  }
}
