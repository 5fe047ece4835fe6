#include "lab/report/formats/terminal.h"

#include "common/program.h"
#include "common/terminal.h"
#include "lab/result/table.h"

#include <stdlib.h>
#include <unistd.h>

#define GAP 2
#define MIN_BAR 8
#define MAX_BAR 36
#define MIN_PART 20

static void print_title(FILE *out, const char *title) {
  fputs(terminal_style(out, STYLE_BOLD), out);
  terminal_write(out, title);
  fprintf(out, "%s\n", terminal_style(out, STYLE_PLAIN));
}

/* A NULL row is the headings. */
static struct text entry(const json_t *column, const json_t *row) {
  return row ? column_text(column, row) : text_of("%s", field_text(column, "heading"));
}

static void measure(FILE *out, const json_t *table, int *widths) {
  const json_t *columns = field_at(table, "columns");
  const json_t *rows = field_at(table, "rows");
  int spare = terminal_columns(out) - 1;
  size_t i;
  const json_t *column;
  json_array_foreach(columns, i, column) {
    for (size_t row = 0; row <= json_array_size(rows) && !column_has_format(column, "bar"); row++)
      widths[i] = (int)max64(widths[i], text_width(entry(column, json_array_get(rows, row)).s));
    if (column_has_format(column, "code")) /* it runs on past the edge, and needs no room */
      widths[i] = 0;
    spare -= widths[i] + GAP;
  }
  json_array_foreach(columns, i, column) {
    if (column_has_format(column, "bar"))
      widths[i] =
          (int)max64(min64(spare, MAX_BAR), max64(MIN_BAR, text_width(entry(column, NULL).s)));
  }
}

/* A table that is too wide for the terminal comes in parts. Each repeats the first `keys` columns,
 * which name the row, and goes on from `first` to before `end`. */
struct part {
  size_t keys, first, end;
};

static size_t count_keys(const json_t *columns) {
  size_t keys = 0;
  while (column_has_format(json_array_get(columns, keys), "text") ||
         column_has_format(json_array_get(columns, keys), "label"))
    keys++;
  return keys;
}

/* A pipe or a file gets whole rows, and so does a terminal that the keys nearly fill. */
static size_t end_of_part(FILE *out, const int *widths, size_t count, struct part part) {
  int room = terminal_columns(out);
  for (size_t i = 0; i < part.keys; i++)
    room -= GAP + widths[i];
  if (!isatty(fileno(out)) || room < MIN_PART)
    return count;
  size_t end = part.first;
  for (; end < count && (end == part.first || GAP + widths[end] <= room); end++)
    room -= GAP + widths[end];
  return end;
}

static void print_row(FILE *out, const json_t *columns, const int *widths, struct part part,
                      const json_t *row) {
  int owed = 0; /* spaces, written only if something follows them */
  size_t i;
  const json_t *column;
  json_array_foreach(columns, i, column) {
    if (i >= part.keys && (i < part.first || i >= part.end))
      continue;
    owed += GAP;
    if (row && column_has_format(column, "bar")) {
      fprintf(out, "%*s%s", owed, "",
              terminal_style(out, json_is_true(field_at(row, "slow")) ? STYLE_BAD : STYLE_GOOD));
      terminal_bar(out, field_number(row, field_text(column, "key")), widths[i]);
      fputs(terminal_style(out, STYLE_PLAIN), out);
      owed = 0;
      continue;
    }
    struct text text = entry(column, row);
    int padding = widths[i] - text_width(text.s);
    bool left = column_is_set_left(column);
    if (*text.s) {
      fprintf(out, "%*s", owed + (left ? 0 : padding), "");
      terminal_write(out, text.s);
      owed = left ? padding : 0;
    } else {
      owed += padding;
    }
  }
  fputc('\n', out);
}

static void print_table(FILE *out, const json_t *table) {
  const json_t *columns = field_at(table, "columns");
  int *widths = must_allocate(json_array_size(columns), sizeof *widths);
  measure(out, table, widths);
  print_title(out, field_text(table, "title"));
  size_t i;
  const json_t *item;
  struct part part = {count_keys(columns), count_keys(columns), 0};
  for (; part.end < json_array_size(columns); part.first = part.end) {
    if (part.end > 0)
      fputc('\n', out);
    part.end = end_of_part(out, widths, json_array_size(columns), part);
    print_row(out, columns, widths, part, NULL);
    json_array_foreach(field_at(table, "rows"), i, item)
      print_row(out, columns, widths, part, item);
  }
  json_array_foreach(field_at(table, "notes"), i, item) {
    if (i == 0 && json_array_size(columns) > 0)
      fputc('\n', out);
    terminal_wrap(out, GAP, json_string_value(item));
  }
  free(widths);
}

void render_terminal(FILE *out, const struct page *page) {
  bool under_heading = false;
  size_t i;
  const json_t *block;
  json_array_foreach(page->blocks, i, block) {
    if (field_at(block, "text")) {
      terminal_wrap(out, under_heading ? GAP : 0, field_text(block, "text"));
      continue;
    }
    if (field_at(block, "command")) {
      fprintf(out, "%*s%s\n", 2 * GAP, "", field_text(block, "command"));
      continue;
    }
    if (i > 0)
      fputc('\n', out);
    under_heading = field_at(block, "heading");
    if (under_heading)
      print_title(out, field_text(block, "heading"));
    else
      print_table(out, field_at(block, "table"));
  }
}
