/* A page: what to say, without how. */
#ifndef LAB_REPORT_PAGE_H
#define LAB_REPORT_PAGE_H

#include "lab/result/cells.h"

struct report_input {
  const char *name;
  json_t *document;   /* a result, a trace, or the summary of `convoy run` */
  struct cells cells; /* a result's */
};

/* What a format can show. */
enum medium { MEDIUM_TEXT, MEDIUM_DATA, MEDIUM_PAGE, MEDIUM_PICTURE, MEDIUM_STACKS };

/* Each block is an object with one of these keys:
 *
 *   heading, text   a string
 *   command         a line to copy, which is never wrapped
 *   table           see table.h
 *   figure          {"kind", "title", "caption", "height", "svg"}
 *   flame           {"title", "caption", "names", "stacks"}. A name is [text, "own" or "library" or
 *                   "note"], and a stack is [microseconds, the index of each name from the root]
 *
 * Strings are printable, and not yet escaped for any format; "svg" is markup. */
struct page {
  const struct report_input *inputs;
  size_t input_count;
  unsigned parts;
  enum medium medium;
  double keep_work;
  bool shows_all; /* every process, thread and line of a run */
  json_t *blocks;
};

static inline bool page_draws(const struct page *page) {
  return page->medium == MEDIUM_PAGE || page->medium == MEDIUM_PICTURE;
}

/* Whether it has a block with that key. */
bool page_has(const struct page *page, const char *key);

void page_heading(struct page *page, const char *text);
void page_text(struct page *page, const char *format, ...) PRINTF_LIKE(2);
void page_command(struct page *page, const char *line);
json_t *page_table(struct page *page, const char *title);

/* Adds a column for each of `which`; and the matching values to a row. */
void page_axis_columns(json_t *table, axis_set which);
void page_axis_values(json_t *row, const struct cell *cell, axis_set which);

#endif
