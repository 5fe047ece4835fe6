#include "lab/report/formats/csv.h"

#include <string.h>

static const char *const figures[] = {"status",           "rps.median",      "rps.low",
                                      "rps.high",         "model_rps",       "ratio_to_convoy",
                                      "requests",         "latency_us.min",  "latency_us.mean",
                                      "latency_us.p50",   "latency_us.p90",  "latency_us.p99",
                                      "latency_us.p999",  "latency_us.max",  "waits_per_request",
                                      "mean_wait_us",     "longest_wait_us", "spinner_work_per_s",
                                      "spinner_fairness", "flags",           "reason"};

/* New columns go here, behind all others, for readers that count them. */
static const char *const further[] = {"rps.ci_low", "rps.ci_high", "asker_won_share",
                                      "io_asker_won_share", "rough_percentiles"};

static void write_text(FILE *out, const char *raw) {
  struct text text = text_of("%s", raw);
  char first = text.s[strspn(text.s, " ")];
  bool formula = first && strchr("=+-@", first); /* a spreadsheet would run it */
  bool quoted = formula || strpbrk(text.s, ",;\"");
  fprintf(out, "%s%s", quoted ? "\"" : "", formula ? "'" : "");
  for (const char *p = text.s; *p; p++)
    fprintf(out, "%s%c", *p == '"' ? "\"" : "", *p);
  fputs(quoted ? "\"" : "", out);
}

static void write_value(FILE *out, const json_t *value) {
  struct text words = NO_TEXT;
  for (size_t i = 0; i < json_array_size(value); i++)
    if (json_is_string(json_array_get(value, i)))
      words = text_of("%s%s%s", words.s, i ? " " : "", json_string_value(json_array_get(value, i)));
  if (json_is_number(value))
    fprintf(out, "%.12g", json_number_value(value));
  else if (json_is_boolean(value))
    fputs(json_is_true(value) ? "true" : "false", out);
  else
    write_text(out, json_is_string(value) ? json_string_value(value) : words.s);
}

/* A NULL row gives the header. `file` may be NULL. */
static void write_row(FILE *out, const char *file, const json_t *paths, const json_t *row) {
  if (file)
    write_text(out, file);
  for (size_t i = 0; i < json_array_size(paths); i++) {
    struct text path = text_of("%s", json_string_value(json_array_get(paths, i)));
    if (i > 0 || file)
      fputc(',', out);
    for (char *dot; !row && (dot = strchr(path.s, '.'));)
      *dot = '_';
    if (row)
      write_value(out, field_at(row, path.s));
    else
      write_text(out, path.s);
  }
  fputc('\n', out);
}

/* Returns whether there were any. */
static bool write_cells(FILE *out, const json_t *inputs) {
  bool several = json_array_size(inputs) > 1;
  json_t *paths = json_array();
  for (size_t i = 0; axis_at(i); i++)
    json_array_append_new(paths, json_string(axis_at(i)->field));
  for (size_t i = 0; i < COUNT_OF(figures); i++)
    json_array_append_new(paths, json_string(figures[i]));
  if (several)
    json_array_append_new(paths, json_string("ratio_to_first"));
  for (size_t i = 0; i < COUNT_OF(further); i++)
    json_array_append_new(paths, json_string(further[i]));

  size_t written = 0;
  size_t i;
  const json_t *input;
  json_array_foreach(inputs, i, input) {
    const json_t *cells = field_at(input, "document.cells");
    for (size_t j = 0; j < json_array_size(cells); j++) {
      if (written++ == 0)
        write_row(out, several ? "file" : NULL, paths, NULL);
      write_row(out, several ? field_text(input, "name") : NULL, paths, json_array_get(cells, j));
    }
  }
  json_decref(paths);
  return written > 0;
}

static void write_table(FILE *out, const json_t *table) {
  json_t *paths = json_array();
  size_t i;
  const json_t *item;
  json_array_foreach(field_at(table, "columns"), i, item) {
    const char *key = field_text(item, "key");
    bool is_range = strcmp(field_text(item, "format"), "range") == 0;
    json_array_append_new(paths, json_string(text_of("%s%s", key, is_range ? ".low" : "").s));
    if (is_range)
      json_array_append_new(paths, json_string(text_of("%s.high", key).s));
  }
  write_row(out, NULL, paths, NULL);
  json_array_foreach(field_at(table, "rows"), i, item)
    write_row(out, NULL, paths, item);
  json_decref(paths);
}

void render_csv(FILE *out, const struct page *page) {
  if (write_cells(out, page->inputs))
    return;
  for (size_t i = 0, written = 0; i < json_array_size(page->blocks); i++) {
    const json_t *table = field_at(json_array_get(page->blocks, i), "table");
    if (table && written++ > 0)
      fputc('\n', out);
    if (table)
      write_table(out, table);
  }
}
