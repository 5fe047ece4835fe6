#include "lab/cmd/report/command.h"

#include "common/cli.h"
#include "common/outfile.h"
#include "common/program.h"
#include "lab/report/report.h"
#include "lab/result/file.h"
#include "lab/result/overwrite.h"

#include <math.h>
#include <string.h>

#define MAX_INPUTS 32

struct options {
  int64_t format;
  const char *output;
  int64_t keep_work;
  int64_t all;
};

#define AT(member) offsetof(struct options, member)

static const struct flag flags[] = {
    {"format", FLAG_CHOICE, AT(format), NULL, "By default the output's extension, or table",
     .choice = report_format_name, .letter = 'f'},
    {"output", FLAG_OUTPUT, AT(output), "-", "Where to write it", .letter = 'o'},
    {"keep-work", FLAG_SHARE, AT(keep_work), NULL, KEEP_WORK_HELP, 0, .max = SHARE_WHOLE},
    {"all", FLAG_SWITCH, AT(all), .help = SHOW_ALL_HELP},
    {0},
};

static const char about[] =
    "Renders result files and traces. Several results are compared cell by cell, each against the "
    "first. A trace is drawn as a timeline in HTML and SVG.\v"
    "Examples:\n"
    "  convoy report run.json\n"
    "  convoy report run.json -o run.html\n"
    "  convoy report before.json after.json --format markdown\n"
    "  convoy report trace.json -o timeline.svg";

static bool has_extension(const char *path) {
  const char *dot = strrchr(path, '.');
  return dot && !strchr(dot, '/');
}

int report_main(int argc, char **argv) {
  struct options options = {.format = -1, .keep_work = -1};
  struct error error;
  struct cli cli = {"FILE...", about, {{flags, &options}}, .max_operands = MAX_INPUTS};
  cli_parse(&cli, argc, argv);
  if (cli.operand_count == 0)
    usage_error("name a result file or a trace; see --help");

  struct result results[MAX_INPUTS];
  struct report_input inputs[MAX_INPUTS];
  bool has_cells = false;
  bool is_loss = true;
  for (size_t i = 0; i < cli.operand_count; i++) {
    if (outfile_would_replace(options.output, cli.operand[i]))
      usage_error("--output: %s is also an input, and would be lost", options.output);
    json_t *document = document_load(cli.operand[i], &error);
    if (!document)
      usage_error("%s", error.text);
    results[i] = result_open(document);
    inputs[i] = report_input_of(cli.operand[i], &results[i]);
    has_cells |= results[i].cells.count > 0;
    is_loss = is_loss && overwrite_would_lose(document, options.output);
  }
  if (options.format < 0 && report_format_for(options.output) < 0 && has_extension(options.output))
    complain("%s will hold plain text; other formats go by .html, .md, .csv, .svg and .folded",
             options.output);
  int64_t format =
      options.format >= 0 ? options.format : max64(report_format_for(options.output), 0);
  if (format == report_format_for(".csv") || format == report_format_for(".svg") || !has_cells)
    cli_warn_unused(&cli, "keep-work", "where there is no advice");
  double keep_work = options.keep_work >= 0 ? (double)options.keep_work / SHARE_WHOLE : NAN;
  int status = is_loss ? fail_with(&error, "%s has no measurement, so %s stays as it was",
                                   cli.operand[0], options.output)
                       : report_write(inputs, cli.operand_count, format,
                                      (struct report_options){keep_work, options.all},
                                      options.output, &error);
  for (size_t i = 0; i < cli.operand_count; i++)
    result_close(&results[i]);
  return status < 0 ? report_failure(&error) : EXIT_DONE;
}
