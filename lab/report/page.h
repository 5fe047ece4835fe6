/* A page: what to say, without how. */
#ifndef LAB_REPORT_PAGE_H
#define LAB_REPORT_PAGE_H

#include "lab/result/cells.h"

struct report_input {
  const char *name;
  json_t *document;   /* a result, a trace, or the summary of `convoy run` */
  struct cells cells; /* a result's */
};

/* Each block is an object with one of these keys:
 *
 *   heading, text   a string
 *   command         a line to copy, which is never wrapped
 *   table           see table.h
 *   figure          {"kind", "title", "caption", "height", "svg"}
 *
 * Strings are printable, and not yet escaped for any format; "svg" is markup. */
struct page {
  const struct report_input *inputs;
  size_t input_count;
  unsigned parts;
  bool with_figures;
  double keep_work;
  json_t *blocks;
};

void page_heading(struct page *page, const char *text);
void page_text(struct page *page, const char *format, ...) PRINTF_LIKE(2);
void page_command(struct page *page, const char *line);
json_t *page_table(struct page *page, const char *title);

/* Adds a column for each of `which`; and the matching values to a row. */
void page_axis_columns(json_t *table, axis_set which);
void page_axis_values(json_t *row, const struct cell *cell, axis_set which);

#endif
