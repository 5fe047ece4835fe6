#include "lab/result/table.h"

#include "common/units.h"
#include "lab/result/run.h"

#include <stdarg.h>
#include <string.h>

#define ROUGH MEASURE_PATH(rough_percentiles)

json_t *table_add(json_t *tables, const char *name, const char *title,
                  const struct column *columns) {
  json_t *table = json_pack("{ss so s[] s[] s[]}", "name", name, "title", text_to_json(title),
                            "columns", "rows", "notes");
  table_add_columns(table, columns);
  json_array_append_new(tables, table);
  return table;
}

void table_add_column(json_t *table, const char *key, const char *heading, const char *format) {
  json_array_append_new(
      field_at(table, "columns"),
      json_pack("{ss so ss}", "key", key, "heading", text_to_json(heading), "format", format));
}

void table_add_columns(json_t *table, const struct column *columns) {
  for (; columns && columns->key; columns++)
    table_add_column(table, columns->key, columns->heading, columns->format);
}

json_t *table_add_row(json_t *table) {
  json_t *row = json_object();
  json_array_append_new(field_at(table, "rows"), row);
  return row;
}

void table_add_note(json_t *table, const char *format, ...) {
  va_list args;
  va_start(args, format);
  json_array_append_new(field_at(table, "notes"), text_to_json(text_of_list(format, args).s));
  va_end(args);
}

bool column_has_format(const json_t *column, const char *format) {
  return strcmp(field_text(column, "format"), format) == 0;
}

void table_mark_rough(json_t *row, unsigned percentiles) {
  json_object_set_new(row, ROUGH, names_to_json(percentile_name, percentiles));
}

static bool is_rough(const json_t *column, const json_t *row) {
  const char *key = field_text(column, "key");
  const char *name = strrchr(key, '.') ? strrchr(key, '.') + 1 : key;
  return json_is_number(field_at(row, key)) &&
         array_has_text(field_at(row, ROUGH), text_of("%.*s", (int)strcspn(name, "_"), name).s);
}

void table_explain_rough(json_t *table) {
  const json_t *columns = field_at(table, "columns");
  bool shown = false;
  size_t i;
  const json_t *row;
  json_array_foreach(field_at(table, "rows"), i, row) {
    for (size_t j = 0; j < json_array_size(columns); j++)
      shown |= is_rough(json_array_get(columns, j), row);
  }
  if (shown)
    table_add_note(table, ROUGH_NOTE);
}

static struct text span_text(const json_t *object, const char *low, const char *high) {
  if (!json_is_number(field_at(object, low)))
    return text_of("-");
  return text_of("%s-%s", format_short(field_number(object, low)).s,
                 format_short(field_number(object, high)).s);
}

bool column_is_set_left(const json_t *column) {
  return column_has_format(column, "text") || column_has_format(column, "code") ||
         column_has_format(column, "bar");
}

struct text column_text(const json_t *column, const json_t *row) {
  static const struct {
    const char *name;
    struct text (*format)(double);
    double scale;
  } formats[] = {{"count", format_count, 1},  {"short", format_short, 1},
                 {"ratio", format_ratio, 1},  {"percent", format_percent, 1},
                 {"s", format_duration, 1e9}, {"us", format_duration, 1e3},
                 {"ns", format_duration, 1}};
  const json_t *value = field_at(row, field_text(column, "key"));
  if (json_is_string(value))
    return text_of("%s", json_string_value(value));
  if (json_is_boolean(value))
    return text_of(json_is_true(value) ? "yes" : "NO");
  if (column_has_format(column, "range"))
    return span_text(value, "low", "high");
  if (column_has_format(column, "ci"))
    return span_text(value, "ci_low", "ci_high");
  if (is_rough(column, row))
    return format_percentile(json_number_value(value), false);
  if (!json_is_number(value))
    return text_of("%s", column_has_format(column, "text") ? "" : "-");
  for (size_t i = 0; i < COUNT_OF(formats); i++)
    if (column_has_format(column, formats[i].name))
      return formats[i].format(json_number_value(value) * formats[i].scale);
  return format_number(json_number_value(value));
}
