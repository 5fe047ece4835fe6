#include "lab/report/formats/markdown.h"

#include "lab/result/table.h"

#include <string.h>

static void write_text(FILE *out, const char *text) {
  for (const char *p = text; *p; p++) {
    /* Besides the markup: what would start a block, and what would turn an address into a link. */
    bool special = strchr("\\`*_[]|~$@", *p) || (p == text && p[1] && strchr("#>+-", *p)) ||
                   strncmp(p, "://", 3) == 0 || (p >= text + 3 && strncmp(p - 3, "www.", 4) == 0);
    if (*p == '<' || *p == '&')
      fputs(*p == '<' ? "&lt;" : "&amp;", out);
    else
      fprintf(out, "%s%c", special ? "\\" : "", *p);
  }
}

static void write_line(FILE *out, const char *prefix, const char *text) {
  fputs(prefix, out);
  write_text(out, text);
  fputc('\n', out);
}

enum line { HEADINGS, RULE, ROW };

static void write_row(FILE *out, const json_t *columns, enum line line, const json_t *row) {
  size_t i;
  const json_t *column;
  json_array_foreach(columns, i, column) {
    if (column_has_format(column, "bar"))
      continue;
    fputs("| ", out);
    if (line == RULE)
      fputs(column_is_set_left(column) ? "---" : "--:", out);
    else
      write_text(out, line == ROW ? column_text(column, row).s : field_text(column, "heading"));
    fputc(' ', out);
  }
  fputs("|\n", out);
}

static void write_table(FILE *out, const json_t *table) {
  const json_t *columns = field_at(table, "columns");
  write_line(out, "### ", field_text(table, "title"));
  if (json_array_size(columns) > 0) {
    fputc('\n', out);
    write_row(out, columns, HEADINGS, NULL);
    write_row(out, columns, RULE, NULL);
  }
  size_t i;
  const json_t *item;
  json_array_foreach(field_at(table, "rows"), i, item)
    write_row(out, columns, ROW, item);
  json_array_foreach(field_at(table, "notes"), i, item)
    write_line(out, i == 0 ? "\n- " : "- ", json_string_value(item));
}

void render_markdown(FILE *out, const struct page *page) {
  size_t i;
  const json_t *block;
  json_array_foreach(page->blocks, i, block) {
    if (i > 0)
      fputc('\n', out);
    if (field_at(block, "heading"))
      write_line(out, "## ", field_text(block, "heading"));
    else if (field_at(block, "text"))
      write_line(out, "", field_text(block, "text"));
    else if (field_at(block, "command")) /* nothing is markup in an indented block */
      fprintf(out, "    %s\n", field_text(block, "command"));
    else
      write_table(out, field_at(block, "table"));
  }
}
