#include "lab/report/formats/html.h"

#include "lab/assets.h"
#include "lab/report/charts/figure.h"
#include "lab/result/table.h"

#include <math.h>
#include <stdlib.h>

static void write_element(FILE *out, const char *tag, const char *attributes, const char *text) {
  fprintf(out, "<%s%s>", tag, attributes);
  write_escaped(out, text);
  fprintf(out, "</%s>\n", tag);
}

/* A NULL row is the headings. */
static void write_row(FILE *out, const json_t *columns, const json_t *row) {
  size_t i;
  const json_t *column;
  fputs("<tr>", out);
  json_array_foreach(columns, i, column) {
    bool is_bar = column_has_format(column, "bar");
    const char *attributes = is_bar                              ? " class=\"bar\""
                             : column_has_format(column, "text") ? " class=\"text\""
                             : column_has_format(column, "code") ? " class=\"code\""
                                                                 : "";
    if (row && is_bar)
      fprintf(out, "<td class=\"bar\"><div%s style=\"width:%.1f%%\"></div></td>",
              json_is_true(field_at(row, "slow")) ? " class=\"slow\"" : "",
              100 * fmin(fmax(field_number(row, field_text(column, "key")), 0), 1));
    else
      write_element(out, row ? "td" : "th", attributes,
                    row ? column_text(column, row).s : field_text(column, "heading"));
  }
  fputs("</tr>\n", out);
}

static void write_table(FILE *out, const json_t *table) {
  const json_t *columns = field_at(table, "columns");
  size_t i;
  const json_t *item;
  write_element(out, "h3", "", field_text(table, "title"));
  if (json_array_size(columns) > 0) {
    fputs("<div class=\"scroll\" tabindex=\"0\"><table><thead>", out);
    write_row(out, columns, NULL);
    fputs("</thead><tbody>", out);
    json_array_foreach(field_at(table, "rows"), i, item)
      write_row(out, columns, item);
    fputs("</tbody></table></div>\n", out);
  }
  json_array_foreach(field_at(table, "notes"), i, item)
    write_element(out, "p", json_array_size(columns) > 0 ? " class=\"note\"" : "",
                  json_string_value(item));
}

static void write_figure(FILE *out, const json_t *figure) {
  fprintf(out, "<figure data-kind=\"%s\">", field_text(figure, "kind"));
  write_element(out, "h3", "", field_text(figure, "title"));
  fprintf(out, "<svg viewBox=\"0 0 %.0f %.0f\" role=\"img\" aria-label=\"", FIGURE_WIDTH,
          field_number(figure, "height"));
  write_escaped(out, field_text(figure, "title"));
  fprintf(out, "\">\n%s</svg>\n", field_text(figure, "svg"));
  write_element(out, "figcaption", "", field_text(figure, "caption"));
  fputs("</figure>\n", out);
}

static void write_flame(FILE *out, const json_t *flame) {
  char *graph = json_dumps(flame, JSON_COMPACT);
  fputs("<figure class=\"flame\" data-kind=\"flame\" data-graph=\"", out);
  write_escaped(out, graph ? graph : "");
  free(graph);
  fputs("\">", out);
  write_element(out, "h3", "", field_text(flame, "title"));
  write_element(out, "figcaption", "", field_text(flame, "caption"));
  fputs("<noscript>The graph needs JavaScript.</noscript></figure>\n", out);
}

void render_html(FILE *out, const struct page *page) {
  bool has_flames = page_has(page, "flame");
  fprintf(out,
          "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
          "<title>Convoy report</title>\n<style>\n%s%s%s</style>\n</head>\n<body>\n"
          "<h1>The convoy effect, measured</h1>\n",
          asset_chart_css, asset_page_css, has_flames ? asset_flame_css : "");
  bool among_figures = false;
  for (size_t i = 0; i <= json_array_size(page->blocks); i++) {
    const json_t *block = json_array_get(page->blocks, i);
    const json_t *figure = field_at(block, "figure");
    if (among_figures != (figure != NULL))
      fputs(figure ? "<div class=\"figures\">\n" : "</div>\n", out);
    among_figures = figure;
    if (figure)
      write_figure(out, figure);
    else if (field_at(block, "flame"))
      write_flame(out, field_at(block, "flame"));
    else if (field_at(block, "table"))
      write_table(out, field_at(block, "table"));
    else if (field_at(block, "heading"))
      write_element(out, "h2", "", field_text(block, "heading"));
    else if (field_at(block, "command"))
      write_element(out, "pre", "", field_text(block, "command"));
    else if (block)
      write_element(out, "p", "", field_text(block, "text"));
  }
  if (has_flames)
    fprintf(out, "<script>\n%s</script>\n", asset_flame_js);
  fputs("</body>\n</html>\n", out);
}
