/* convoy sweep: options to a plan, the plan to runs, the runs to a report. */
#include "common/cli.h"
#include "common/outfile.h"
#include "common/program.h"
#include "lab/commands.h"
#include "lab/report/report.h"
#include "lab/result/cells.h"
#include "lab/result/file.h"
#include "lab/run/plan.h"
#include "lab/sweep/grid.h"

#include <string.h>

struct options {
  struct flag_texts pythons;
  struct flag_texts commands;
  const char *output;
  int64_t resume;
  int64_t keep_work;
  int64_t dry_run;
};

#define AT(member) offsetof(struct options, member)

static const struct flag flags[] = {
    {"python", FLAG_TEXTS, AT(pythons), .help = "Also measure this interpreter; may be repeated",
     .placeholder = "EXE"},
    {"server-cmd", FLAG_TEXTS, AT(commands), .placeholder = "TEMPLATE",
     .help = "Also measure this echo server, started without a shell. {port} is required; "
             "{spinners} and {interval}, in seconds, are filled in too"},
    {"output", FLAG_OUTPUT, AT(output), .help = "Save the result as JSON after each run",
     .letter = 'o'},
    {"resume", FLAG_SWITCH, AT(resume),
     .help = "Finish the sweep in FILE, or in the output file, with the settings that it holds"},
    {"keep-work", FLAG_SHARE, AT(keep_work), DEFAULT_KEEP_WORK, KEEP_WORK_HELP, 0,
     .max = SHARE_WHOLE},
    {"dry-run", FLAG_SWITCH, AT(dry_run), .help = "List the cells and stop"},
    {0},
};

static const char about[] =
    "Measures every combination of the comma-separated lists given, with a fresh server for each "
    "run and the repeats interleaved. With no list, it measures the interval table: seven switch "
    "intervals by 0, 1, 2 and 4 spinners.\v"
    "Examples:\n"
    "  convoy sweep -o table.json\n"
    "  convoy sweep --spinners 0,1,4 --placement free,server-one-cpu,all-one-cpu\n"
    "  convoy sweep --spinners 0,1 --python python3\n"
    "  convoy sweep --spinners 0,1 --server-cmd 'ruby echo.rb {port} {spinners}'\n"
    "  convoy sweep --resume table.json";

static void add_servers(json_t *plan, const char *flag, const struct flag_texts *texts,
                        json_t *(*describe)(const char *, struct error *)) {
  struct error error;
  for (size_t i = 0; i < texts->count; i++) {
    json_t *server = describe(texts->items[i], &error);
    if (!server)
      usage_error("--%s: %s", flag, error.text);
    plan_add_server(plan, server);
  }
}

static void fill_plan(json_t *plan, struct grid *grid, const struct timing *timing,
                      const struct options *options) {
  struct error error;
  plan_set_timing(plan, timing);
  json_put_number(json_at(plan, "settings"), "keep_work", (double)options->keep_work / SHARE_WHOLE);
  add_servers(plan, "python", &options->pythons, server_python);
  add_servers(plan, "server-cmd", &options->commands, server_command);
  if (grid_is_empty(grid))
    grid_add_interval_table(grid);
  if (grid_expand(grid, plan, &error) < 0)
    usage_error("%s", error.text);
}

static bool same_cells(const json_t *a, const json_t *b) {
  json_t *both = json_copy((json_t *)a);
  json_array_extend(both, (json_t *)b);
  json_t *distinct = cells_group(both, 0);
  bool same = json_object_size(distinct) == json_array_size(a) &&
              json_object_size(distinct) == json_array_size(b);
  json_decref(distinct);
  json_decref(both);
  return same;
}

/* The original command may be repeated with --resume, but may not ask for something else. */
static int check_agreement(const json_t *saved, const json_t *asked, const struct timing *timing,
                           bool has_grid, struct error *error) {
  if (has_grid && !same_cells(json_at(saved, "cells"), json_at(asked, "cells")))
    return fail_with(error, "it holds other cells than the options ask for; leave them out");
  struct timing usual;
  flags_set_defaults(timing_flags, &usual);
  for (const struct flag *flag = timing_flags; flag->name; flag++) {
    struct text path = text_of("settings.%s", flag->field);
    if (flag_get(flag, timing) != flag_get(flag, &usual) &&
        json_number_at(saved, path.s) != json_number_at(asked, path.s))
      return fail_with(error, "it was measured with another --%s; leave that out", flag->name);
  }
  return 0;
}

static json_t *load_to_resume(const char *path, const json_t *asked, const struct timing *timing,
                              bool has_grid) {
  struct error error;
  json_t *plan = document_load(path, &error);
  if (!plan)
    usage_error("%s", error.text);
  if (plan_check_resumable(plan, &error) < 0 ||
      check_agreement(plan, asked, timing, has_grid, &error) < 0)
    usage_error("cannot resume %s: %s", path, error.text);
  size_t i;
  const json_t *server;
  json_array_foreach(json_at(plan, "servers"), i, server) {
    if (*json_text_at(server, "command"))
      complain("%s also runs: %s", path, json_text_at(server, "command"));
  }
  return plan;
}

static void list_cells(const json_t *cells) {
  axis_set shown = cells_varying(cells) | axis_named("server");
  size_t i;
  const json_t *cell;
  json_array_foreach(cells, i, cell)
    printf("%s%s%s\n", cell_describe(cell, shown).s,
           cell_has_status(cell, "skipped") ? ": skipped: " : "", json_text_at(cell, "reason"));
}

static int measure(json_t *plan, const char *output) {
  struct error error;
  bool at_end_only = output && outfile_is_stream(output);
  interrupt_catch();
  int status = plan_run(plan, &(struct plan_run){.save_to = at_end_only ? NULL : output});
  if (at_end_only && result_save(plan, output, &error) < 0)
    status = report_failure(&error);
  if (!output || strcmp(output, "-") != 0)
    report_print(plan, REPORT_CELLS);
  if (output && !at_end_only && json_is_true(json_at(plan, "partial")))
    complain("to finish: convoy sweep --resume %s", output);
  return status;
}

int sweep_main(int argc, char **argv) {
  static struct grid grid;
  struct timing timing = {0};
  struct options options = {0};
  struct error error;
  struct cli cli = {"[--resume FILE]",
                    about,
                    {{grid_flags(), &grid}, {timing_flags, &timing}, {flags, &options}},
                    .max_operands = 1};
  json_t *plan = plan_create(argc, argv); /* before parsing reorders the arguments */
  cli_parse(&cli, argc, argv);
  const char *saved = cli.operand_count > 0 ? cli.operand[0] : options.output;
  if (cli.operand_count > 0 && !options.resume)
    usage_error("unexpected argument '%s'; separate a list's values with commas", saved);
  if (options.resume && !saved)
    usage_error("--resume needs the file of the sweep to finish");

  bool has_grid = !grid_is_empty(&grid) || options.pythons.count + options.commands.count > 0;
  fill_plan(plan, &grid, &timing, &options);
  if (options.resume) {
    json_t *asked = plan;
    plan = load_to_resume(saved, asked, &timing, has_grid);
    json_decref(asked);
    options.output = options.output ? options.output : saved;
    if (outfile_check(options.output, &error) < 0)
      usage_error("%s", error.text);
  }

  int status = EXIT_DONE;
  if (options.dry_run)
    list_cells(json_at(plan, "cells"));
  else
    status = measure(plan, options.output);
  json_decref(plan);
  return status;
}
