#include "lab/report/report.h"

#include "common/outfile.h"
#include "lab/report/formats/csv.h"
#include "lab/report/formats/folded.h"
#include "lab/report/formats/html.h"
#include "lab/report/formats/markdown.h"
#include "lab/report/formats/svg.h"
#include "lab/report/formats/terminal.h"
#include "lab/report/page.h"
#include "lab/result/file.h"

#include <math.h>
#include <string.h>
#include <strings.h>

static const struct format {
  const char *name;
  const char *extension;
  void (*render)(FILE *out, const struct page *page);
  enum medium medium;
} formats[] = {
    {"table", ".txt", render_terminal, MEDIUM_TEXT},
    {"markdown", ".md", render_markdown, MEDIUM_TEXT},
    {"csv", ".csv", render_csv, MEDIUM_DATA},
    {"html", ".html", render_html, MEDIUM_PAGE},
    {"svg", ".svg", render_svg, MEDIUM_PICTURE},
    {"folded", ".folded", render_folded, MEDIUM_STACKS},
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

/* A run in which nobody waited has no stacks either, and that is a result. */
static int check_fit(const struct page *page, struct error *error) {
  if (page->medium == MEDIUM_PICTURE && !page_has(page, "figure"))
    return fail_with(error, "there is no measured cell or lock event to draw");
  bool has_stacks = false;
  for (size_t i = 0; i < page->input_count; i++)
    has_stacks |= json_is_array(field_at(page->inputs[i].document, "frames"));
  if (page->medium == MEDIUM_STACKS && !has_stacks)
    return fail_with(error,
                     "there are no stacks: they come from convoy run --where, or top --where");
  return 0;
}

int report_write(const struct report_input *inputs, size_t count, int64_t format_index,
                 struct report_options options, const char *path, struct error *error) {
  const struct format *format = &formats[format_index];
  struct page page = {inputs,
                      count,
                      REPORT_ALL,
                      format->medium,
                      options.keep_work,
                      options.shows_all || format->medium == MEDIUM_DATA};
  page_build(&page);
  struct outfile file;
  int status = check_fit(&page, error) < 0 ? -1 : outfile_open(&file, path, error);
  if (status == 0) {
    format->render(file.stream, &page);
    status = outfile_commit(&file, error);
  }
  json_decref(page.blocks);
  return status;
}

int report_save_run(json_t *run, json_t *trace, bool shows_all, const char *path,
                    struct error *error) {
  int64_t format = report_format_for(path);
  if (format < 0)
    return document_save(run, path, error);
  const struct report_input inputs[] = {{"", run}, {"", trace}};
  return report_write(inputs, trace ? 2 : 1, format, (struct report_options){NAN, shows_all}, path,
                      error);
}

void report_print(FILE *stream, struct report_input input, unsigned parts) {
  struct page page = {&input, 1, parts, MEDIUM_TEXT, NAN, parts & REPORT_EVERY_ROW};
  page_build(&page);
  render_terminal(stream, &page);
  json_decref(page.blocks);
}
