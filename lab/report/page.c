#include "lab/report/page.h"

#include "lab/result/table.h"

#include <ctype.h>
#include <stdarg.h>

bool page_has(const struct page *page, const char *key) {
  for (size_t i = 0; i < json_array_size(page->blocks); i++)
    if (field_at(json_array_get(page->blocks, i), key))
      return true;
  return false;
}

void page_heading(struct page *page, const char *text) {
  json_array_append_new(page->blocks, json_pack("{so}", "heading", text_to_json(text)));
}

void page_text(struct page *page, const char *format, ...) {
  va_list args;
  va_start(args, format);
  json_array_append_new(page->blocks, json_pack("{ss}", "text", text_of_list(format, args).s));
  va_end(args);
}

void page_command(struct page *page, const char *line) {
  json_array_append_new(page->blocks, json_pack("{so}", "command", text_to_json(line)));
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
    const char *name = axis == axis_find("beside-connections") ? "beside" : axis->name;
    if (which >> i & 1)
      table_add_column(table, axis->name, text_of("%c%s", toupper(*name), name + 1).s,
                       is_name ? "text" : "label");
  }
}

void page_axis_values(json_t *row, const struct cell *cell, axis_set which) {
  for (size_t i = 0; axis_at(i); i++)
    if (which >> i & 1)
      field_put_text(row, axis_at(i)->name, cell_value(cell, i).s);
}
