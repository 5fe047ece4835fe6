#include "lab/cmd/sweep/command.h"

#include "common/cli.h"
#include "common/outfile.h"
#include "common/program.h"
#include "lab/cmd/sweep/cells.h"
#include "lab/cmd/sweep/resume.h"
#include "lab/cmd/sweep/servers.h"
#include "lab/measure/plan.h"
#include "lab/report/report.h"
#include "lab/result/overwrite.h"

#include <string.h>

struct options {
  const char *output;
  int64_t resume;
  int64_t keep_work;
  int64_t dry_run;
};

#define AT(member) offsetof(struct options, member)

static const struct flag flags[] = {
    {"output", FLAG_OUTPUT, AT(output), .help = "Save the result as JSON after each run",
     .letter = 'o'},
    {"resume", FLAG_SWITCH, AT(resume),
     .help = "Finish the sweep in FILE, or in the output file, with the settings that it holds. "
             "A higher --runs adds runs"},
    {"keep-work", FLAG_SHARE, AT(keep_work), DEFAULT_KEEP_WORK, KEEP_WORK_HELP, 0,
     .max = SHARE_WHOLE},
    {"dry-run", FLAG_SWITCH, AT(dry_run), .help = "List the cells and stop"},
    {0},
};

static const struct cli_heading headings[] = {
    {"The lock and its threads (a spinner is a CPU-bound thread):", "policy"},
    {"Finer settings of convoy-server:", "no-force-switch"},
    {"Pinning and load:", "placement"},
    {"How long to measure:", "runs"},
    {"The result:", "output"},
    {"Real interpreters, and servers of your own:", "python"},
    {"A web service:", "http"},
    {0},
};

static const struct cli_glossary glossaries[] = {
    {"Policies, or how the lock changes hands:", convoy_gil_policy_name, convoy_gil_policy_summary},
    {"Placements, or which threads share a CPU:", placement_name, placement_summary},
    {0},
};

static const char about[] =
    "Measures every combination of the comma-separated lists given, with a fresh server for each "
    "run and the repeats interleaved. With no list, it measures the interval table: seven switch "
    "intervals by 0, 1, 2 and 4 spinners. Under --http --probe, that is three intervals by two "
    "policies; with --beside, each cure by itself, after a warm-up of 0.2 s.\v"
    "Examples:\n"
    "  convoy sweep -o table.json\n"
    "  convoy sweep --spinners 0,1,4 --placement free,server-one-cpu,all-one-cpu\n"
    "  convoy sweep --spinners 0,1 --python python3\n"
    "  convoy sweep --spinners 0,1 --python python3 --probe\n"
    "  convoy sweep --spinners 0,1 --server-cmd 'ruby echo.rb {port} {spinners}'\n"
    "  convoy sweep --server-cmd 'gunicorn -b {host}:{port} app:app' \\\n"
    "    --http / --probe\n"
    "  convoy sweep --server-cmd 'gunicorn --threads 8 -b {host}:{port} app:app' \\\n"
    "    --http /fast --beside /slow --probe\n"
    "  convoy sweep --resume table.json";

/* A service starts more slowly than an echo server, and has more to warm up. */
static void suit_timing_to_http(struct timing *timing, const struct cli *cli) {
  if (!cli_has(cli, "duration") && !cli_has(cli, "max-duration"))
    timing->duration = SECOND;
  if (!cli_has(cli, "warmup"))
    timing->warmup = cli_has(cli, "beside") ? 200 * MS : 500 * MS; /* after a first slow reply */
  if (!cli_has(cli, "timeout"))
    timing->timeout = 30 * SECOND;
}

/* Replaces `asked` by the saved plan, with what the options change in it. */
static void resume(const char *path, struct result *asked, const struct servers *servers,
                   struct grid *grid, const struct cli *cli) {
  struct result saved = resume_load(path);
  resume_match_servers(path, &saved, servers, cli);
  for (size_t i = 0; i < result_server_count(&saved); i++) {
    const struct server_spec server = result_server(&saved, i);
    result_add_server(asked, &server);
  }
  if (!grid_is_empty(grid)) {
    sweep_add_cells(asked, grid, cells_varying(saved.cells) & axis_named("io-share"));
    resume_match_cells(path, &saved, asked);
  }
  resume_apply_settings(path, &saved, asked, cli);
  result_close(asked);
  *asked = saved;
  for (size_t i = 0; i < result_server_count(asked); i++) {
    const char *command = result_server(asked, i).command;
    if (*command)
      complain("%s runs, in the current folder: %s", path, command);
  }
}

/* Empty if the setting plays a part in some cell, or may: other servers have their own rules. */
static struct text why_unused(struct cells cells, const struct flag *flag) {
  struct text why = NO_TEXT;
  for (size_t i = 0; i < cells.count; i++) {
    why = settings_why_unused(&cells.at[i]->setup.settings, flag);
    if (!cell_is_convoy(cells.at[i]) || !*why.s)
      return NO_TEXT;
  }
  return why;
}

static void warn_of_unused_flags(const struct cli *cli, const struct result *plan) {
  for (const struct flag *flag = settings_flags; flag->name; flag++) {
    struct text why = why_unused(plan->cells, flag);
    if (*why.s)
      cli_warn_unused(cli, flag->name, why.s);
  }
  if (field_number(plan->document, "settings.duration_us") > 0)
    cli_warn_unused(cli, "max-duration", "with a fixed --duration");
}

static void list_cells(struct cells cells) {
  axis_set shown = cells_varying(cells) | axis_named("server");
  if (cells.count == 1)
    shown |= cells_spinner_axis(cells) | cell_unusual(cells.at[0]);
  for (size_t i = 0; i < cells.count; i++) {
    const struct cell *cell = cells.at[i];
    printf("%s%s%s\n", cell_describe(cell, shown).s,
           cell->status == CELL_SKIPPED ? ": skipped: " : "", cell->reason ? cell->reason : "");
  }
}

static int measure(struct result *plan, const char *output) {
  struct error error;
  bool at_end_only = output && outfile_is_stream(output);
  interrupt_catch();
  int status = plan_run(plan, &(struct plan_run){.save_to = at_end_only ? NULL : output});
  if (at_end_only && result_save(plan, output, &error) < 0)
    status = report_failure(&error);
  if (!output || strcmp(output, "-") != 0)
    report_print(stdout, report_input_of("", plan), REPORT_CELLS);
  if (output && !at_end_only && !overwrite_is_refused(result_to_json(plan), output) &&
      result_is_partial(plan))
    complain("to finish: convoy sweep --resume %s", output);
  return status;
}

int sweep_main(int argc, char **argv) {
  static struct grid grid;
  static struct servers described;
  struct timing timing = {0};
  struct options options = {0};
  struct server_options servers = {0};
  struct error error;
  struct cli cli = {"[--resume FILE]",
                    about,
                    {{grid_flags(), &grid},
                     {timing_flags, &timing},
                     {flags, &options},
                     {server_flags, &servers},
                     {http_target_flags, &servers.http}},
                    .max_operands = 1};
  struct result plan = plan_create_bare(argc, argv); /* before parsing reorders the arguments */

  cli.headings = headings;
  cli.glossaries = glossaries;
  cli_parse(&cli, argc, argv);
  const char *saved = cli.operand_count > 0 ? cli.operand[0] : options.output;
  if (cli.operand_count > 0 && !options.resume)
    usage_error("unexpected argument '%s'; separate a list's values with commas", saved);
  if (options.resume && !saved)
    usage_error("--resume needs the file of the sweep to finish");

  if (servers.probe && !servers_are_named(&servers) && !options.resume)
    usage_error("--probe needs a server to watch: add --python or --server-cmd");

  if (servers.http.path)
    suit_timing_to_http(&timing, &cli);
  plan_set_timing(&plan, &timing);
  field_put_number(result_settings(&plan), "keep_work", (double)options.keep_work / SHARE_WHOLE);
  servers_describe(&described, &servers);
  if (!options.resume) {
    for (size_t i = 0; i < described.count; i++)
      result_add_server(&plan, &described.at[i]);
    sweep_add_cells(&plan, &grid, true);
    if (timing.runs == 0)
      field_put_count(result_settings(&plan), "runs", plan_default_runs(&plan));
  } else {
    resume(saved, &plan, &described, &grid, &cli);
    options.output = options.output ? options.output : saved;
    if (outfile_check(options.output, &error) < 0)
      usage_error("%s", error.text);
  }

  warn_of_unused_flags(&cli, &plan);
  if (options.output && report_format_for(options.output) >= 0)
    complain("%s will hold JSON; convoy report turns that into other formats", options.output);
  int status = EXIT_DONE;
  if (options.dry_run)
    list_cells(plan.cells);
  else
    status = measure(&plan, options.output);
  result_close(&plan);
  return status;
}
