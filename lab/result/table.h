/* Tables as data: {"name", "title", "columns", "rows", "notes"}. A row is an object with plain
 * numbers, and a column says how to show one of its keys. Benchmarks put them in their documents,
 * and reports are made of them. */
#ifndef LAB_RESULT_TABLE_H
#define LAB_RESULT_TABLE_H

#include "common/json.h"

/* A list of these ends with one that has no key. The formats:
 *
 *   text, label (text set to the right), count, number, short, ratio, percent,
 *   code        text of any length, for the last column
 *   s, us, ns   a duration in that unit
 *   range       an object with "low" and "high"
 *   ci          an object with "ci_low" and "ci_high"
 *   bar         a share from 0 to 1, drawn where the output can draw
 *
 * A percentile, with a key such as "latency_us.p99" or "p50_us", is marked if the row has it in its
 * "rough_percentiles".
 */
struct column {
  const char *key; /* a path into the row */
  const char *heading;
  const char *format;
};

/* Appends a table to the array `tables`, which owns it. `columns` may be NULL. */
json_t *table_add(json_t *tables, const char *name, const char *title,
                  const struct column *columns);
void table_add_column(json_t *table, const char *key, const char *heading, const char *format);
void table_add_columns(json_t *table, const struct column *columns);
json_t *table_add_row(json_t *table);
void table_add_note(json_t *table, const char *format, ...) PRINTF_LIKE(2);

void table_mark_rough(json_t *row, unsigned percentiles);

/* Adds the note on that mark, if the table shows it anywhere. */
void table_explain_rough(json_t *table);

bool column_has_format(const json_t *column, const char *format);
bool column_is_set_left(const json_t *column);
struct text column_text(const json_t *column, const json_t *row);

#endif
