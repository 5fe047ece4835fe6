#include "lab/report/formats/csv.h"

#include <string.h>

static const char *const figures[] = {CELL_PATH(status),
                                      CELL_PATH(rps.median),
                                      CELL_PATH(rps.low),
                                      CELL_PATH(rps.high),
                                      CELL_PATH(model_rps),
                                      CELL_PATH(ratio_to_convoy),
                                      MEASURE_PATH(requests),
                                      MEASURE_PATH(latency_us.min),
                                      MEASURE_PATH(latency_us.mean),
                                      MEASURE_PATH(latency_us.p50),
                                      MEASURE_PATH(latency_us.p90),
                                      MEASURE_PATH(latency_us.p99),
                                      MEASURE_PATH(latency_us.p999),
                                      MEASURE_PATH(latency_us.max),
                                      MEASURE_PATH(waits_per_request),
                                      MEASURE_PATH(mean_wait_us),
                                      MEASURE_PATH(longest_wait_us),
                                      MEASURE_PATH(spinner_work_per_s),
                                      MEASURE_PATH(spinner_fairness),
                                      CELL_PATH(flags),
                                      CELL_PATH(reason)};

/* A new column goes behind all others, for readers that count them. */
static const char *const further[] = {
    CELL_PATH(rps.ci_low), CELL_PATH(rps.ci_high), MEASURE_PATH(asker_won_share),
    MEASURE_PATH(io_asker_won_share), MEASURE_PATH(rough_percentiles)};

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
static bool write_cells(FILE *out, const struct page *page) {
  bool several = page->input_count > 1;
  json_t *paths = json_array();
  axis_set later = axis_named("rate") | axis_named("io-share") | axis_named("beside-connections");
  for (size_t i = 0; axis_at(i); i++)
    if (!(later >> i & 1))
      json_array_append_new(paths, json_string(axis_at(i)->field));
  for (size_t i = 0; i < COUNT_OF(figures); i++)
    json_array_append_new(paths, json_string(figures[i]));
  if (several)
    json_array_append_new(paths, json_string(CELL_PATH(ratio_to_first)));
  for (size_t i = 0; i < COUNT_OF(further); i++)
    json_array_append_new(paths, json_string(further[i]));
  json_array_append_new(paths, json_string(axis_find("rate")->field));
  json_array_append_new(paths, json_string(MEASURE_PATH(spinner_hold_share)));
  json_array_append_new(paths, json_string(axis_find("io-share")->field));
  json_array_append_new(paths, json_string(axis_find("beside-connections")->field));
  json_array_append_new(paths, json_string(MEASURE_PATH(beside_rps)));

  size_t written = 0;
  for (size_t i = 0; i < page->input_count; i++) {
    const struct report_input *input = &page->inputs[i];
    for (size_t j = 0; j < input->cells.count; j++) {
      if (written++ == 0)
        write_row(out, several ? "file" : NULL, paths, NULL);
      write_row(out, several ? input->name : NULL, paths, cell_to_json(input->cells.at[j]));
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
  if (write_cells(out, page))
    return;
  for (size_t i = 0, written = 0; i < json_array_size(page->blocks); i++) {
    const json_t *table = field_at(json_array_get(page->blocks, i), "table");
    if (table && written++ > 0)
      fputc('\n', out);
    if (table)
      write_table(out, table);
  }
}
