#include "lab/report/report.h"

#include "common/outfile.h"
#include "lab/report/formats/csv.h"
#include "lab/report/formats/html.h"
#include "lab/report/formats/markdown.h"
#include "lab/report/formats/svg.h"
#include "lab/report/formats/terminal.h"
#include "lab/report/page.h"

#include <math.h>
#include <string.h>
#include <strings.h>

static const struct format {
  const char *name;
  const char *extension;
  void (*render)(FILE *out, const struct page *page);
  enum { NO_FIGURES, WITH_FIGURES, ONLY_FIGURES } figures;
} formats[] = {
    {"table", ".txt", render_terminal, NO_FIGURES},
    {"markdown", ".md", render_markdown, NO_FIGURES},
    {"csv", ".csv", render_csv, NO_FIGURES},
    {"html", ".html", render_html, WITH_FIGURES},
    {"svg", ".svg", render_svg, ONLY_FIGURES},
};

const char *report_format_name(size_t index) {
  return index < COUNT_OF(formats) ? formats[index].name : NULL;
}

int64_t report_format_for(const char *path) {
  const char *dot = strrchr(path, '.');
  for (size_t i = 0; dot && i < COUNT_OF(formats); i++)
    if (strcasecmp(dot, formats[i].extension) == 0)
      return (int64_t)i;
  return -1;
}

static bool has_figure(const struct page *page) {
  for (size_t i = 0; i < json_array_size(page->blocks); i++)
    if (field_at(json_array_get(page->blocks, i), "figure"))
      return true;
  return false;
}

int report_write(const struct report_input *inputs, size_t count, int64_t format_index,
                 double keep_work, const char *path, struct error *error) {
  const struct format *format = &formats[format_index];
  struct page page = {inputs, count, REPORT_ALL, format->figures != NO_FIGURES, keep_work};
  page_build(&page);
  struct outfile file;
  int status = format->figures == ONLY_FIGURES && !has_figure(&page)
                   ? fail_with(error, "there is no measured cell or lock event to draw")
                   : outfile_open(&file, path, error);
  if (status == 0) {
    format->render(file.stream, &page);
    status = outfile_commit(&file, error);
  }
  json_decref(page.blocks);
  return status;
}

void report_print(FILE *stream, struct report_input input, unsigned parts) {
  struct page page = {&input, 1, parts, false, NAN};
  page_build(&page);
  render_terminal(stream, &page);
  json_decref(page.blocks);
}
