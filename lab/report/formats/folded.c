#include "lab/report/formats/folded.h"

/* The format has no way to quote its separator. */
static void write_name(FILE *out, const char *name) {
  fputc(';', out);
  for (; *name; name++)
    fputc(*name == ';' ? ',' : *name, out);
}

static void write_flame(FILE *out, const json_t *flame) {
  size_t i;
  const json_t *stack;
  json_array_foreach(field_at(flame, "stacks"), i, stack) {
    fputs(field_text(flame, "title"), out);
    for (size_t depth = 1; depth < json_array_size(stack); depth++) {
      size_t place = (size_t)json_integer_value(json_array_get(stack, depth));
      const json_t *name = json_array_get(field_at(flame, "names"), place);
      write_name(out, json_string_value(json_array_get(name, 0)));
    }
    fprintf(out, " %lld\n", (long long)json_integer_value(json_array_get(stack, 0)));
  }
}

void render_folded(FILE *out, const struct page *page) {
  for (size_t i = 0; i < json_array_size(page->blocks); i++)
    write_flame(out, field_at(json_array_get(page->blocks, i), "flame"));
}
