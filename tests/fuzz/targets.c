#include "tests/fuzz/targets.h"

#include "common/address.h"
#include "lab/cmd/sweep/grid.h"
#include "lab/measure/plan.h"
#include "lab/report/formats/csv.h"
#include "lab/report/formats/html.h"
#include "lab/report/formats/markdown.h"
#include "lab/report/formats/svg.h"
#include "lab/report/formats/terminal.h"
#include "lab/report/page.h"
#include "lab/report/report.h"
#include "lab/result/file.h"
#include "lab/result/template.h"
#include "loadgen/reply.h"
#include "loadgen/target.h"
#include "server/command.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static struct error error;

/* A refusal is one line, and not an empty one. */
static bool accepted(int status) {
  assert(status == 0 || (*error.text && !strpbrk(error.text, "\r\n\033")));
  *error.text = '\0';
  return status == 0;
}

static bool fuzz_values(char *text, size_t length) {
  bool any = false;
  for (enum quantity quantity = 0; quantity <= QUANTITY_SHARE; quantity++) {
    int64_t value;
    int64_t again;
    if (!accepted(units_parse(quantity, text, &value, &error)))
      continue;
    any = true;
    assert(value >= 0 &&
           units_parse(quantity, units_exact(quantity, value).s, &again, &error) == 0);
    assert(again == value || quantity == QUANTITY_SHARE);
  }
  cpu_set_t sets[2];
  if (accepted(cpus_parse(text, &sets[0], &error))) {
    any = true;
    assert(cpus_parse(cpus_format(&sets[0]).s, &sets[1], &error) == 0);
    assert(CPU_EQUAL(&sets[0], &sets[1]));
  }
  for (size_t i = AXIS_SERVER + 1; axis_at(i); i++) {
    json_t *values = json_array();
    if (axis_at(i)->kind != FLAG_SWITCH)
      any |= accepted(grid_parse_list(axis_at(i), text, values, &error));
    json_decref(values);
  }
  return any;
}

static bool fuzz_address(char *text, size_t length) {
  struct address address;
  if (!accepted(address_parse(text, &address, &error)))
    return false;
  assert(*address.host && address.port >= 1 && address.port <= 65535);
  return true;
}

static bool fuzz_url(char *text, size_t length) {
  struct address address;
  const char *path;
  if (!accepted(url_parse(text, &address, &path, &error)))
    return false;
  assert(*address.host && !strpbrk(path, " \r\n"));
  return true;
}

/* Returns how many replies are whole, or -1 if one is broken. */
static int read_replies(const char *data, size_t length, size_t step) {
  struct reply reply;
  int whole = 0;
  reply_reset(&reply, false);
  while (length > 0) {
    size_t part = step < length ? step : length;
    for (length -= part; part > 0;) {
      enum reply_state state = reply_read(&reply, &data, &part);
      assert(state != REPLY_BROKEN || *reply.flaw);
      if (state == REPLY_BROKEN)
        return -1;
      whole += state == REPLY_WHOLE;
      if (state == REPLY_WHOLE && !reply.keeps_alive)
        return whole;
    }
  }
  return whole + (reply.has_begun && reply_end(&reply) == REPLY_WHOLE);
}

static bool fuzz_reply(char *text, size_t length) {
  return read_replies(text, length, length) > 0 && read_replies(text, length, 1) > 0;
}

static bool fuzz_template(char *text, size_t length) {
  const struct setup setup = setup_default();
  unsigned uses;
  json_t *argv = template_expand(text, &setup, 1, &uses, &error);
  json_decref(argv);
  return accepted(argv ? 0 : -1);
}

static bool fuzz_command(char *text, size_t length) {
  struct command command;
  struct settings settings = {0};
  return accepted(command_parse(text, &command, &error)) &&
         (command.verb != VERB_SET ||
          accepted(flag_set(command.setting, &settings, command.value, &error)));
}

static void render_all(const struct report_input inputs[2], bool with_figures) {
  void (*const plain[])(FILE *, const struct page *) = {render_terminal, render_markdown,
                                                        render_csv, NULL};
  void (*const drawn[])(FILE *, const struct page *) = {render_html, render_svg, NULL};
  struct page page = {inputs, 2, REPORT_ALL, with_figures, NAN};
  page_build(&page);
  for (void (*const *render)(FILE *, const struct page *) = with_figures ? drawn : plain; *render;
       render++) {
    char *output;
    size_t length;
    FILE *stream = open_memstream(&output, &length);
    (*render)(stream, &page);
    fclose(stream);
    assert(!strchr(output, '\033') &&
           (*render == render_terminal || *render == render_csv || !strstr(output, "<script")));
    free(output);
  }
  json_decref(page.blocks);
}

/* Whatever opens has to render, in every format, beside another copy of itself. */
static bool fuzz_document(char *text, size_t length) {
  json_t *document = document_parse(text, length, &error);
  if (!accepted(document ? 0 : -1))
    return false;
  struct result results[] = {result_open(json_deep_copy(document)), result_open(document)};
  const struct report_input inputs[] = {report_input_of("first", &results[0]),
                                        report_input_of("second", &results[1])};
  accepted(plan_check_resumable(&results[0], &error));
  render_all(inputs, false);
  render_all(inputs, true);
  result_close(&results[0]);
  result_close(&results[1]);
  return true;
}

const struct fuzz_target fuzz_targets[] = {{"values", fuzz_values},     {"address", fuzz_address},
                                           {"template", fuzz_template}, {"command", fuzz_command},
                                           {"url", fuzz_url},           {"reply", fuzz_reply},
                                           {"document", fuzz_document}, {0}};
