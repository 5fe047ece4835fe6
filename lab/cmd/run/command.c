#include "lab/cmd/run/command.h"

#include "common/cli.h"
#include "common/outfile.h"
#include "common/program.h"
#include "lab/cmd/run/executable.h"
#include "lab/cmd/run/gate.h"
#include "lab/cmd/run/launch.h"
#include "lab/diagnose/events.h"
#include "lab/diagnose/policies.h"
#include "lab/diagnose/summary.h"
#include "lab/report/report.h"
#include "lab/result/file.h"
#include "lab/result/overwrite.h"
#include "settings/settings.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct options {
  const char *policy;
  int64_t interval;
  int64_t io_share;
  bool sets_share; /* or else that is the default, which gives way to a crowd of requests */
  int64_t where;
  int64_t stall;
  int64_t all;
  const char *output;
  const char *trace;
  const char *fail_on;
  struct gate gate; /* from that */
};

#define AT(member) offsetof(struct options, member)

static const struct flag flags[] = {
    {"policy", FLAG_TEXT, AT(policy), "cpython", "How the GIL changes hands: " PROBE_POLICIES,
     .placeholder = "NAME"},
    {"interval", FLAG_DURATION, AT(interval), "own",
     "The switch interval, whatever the program sets", CONVOY_GIL_MIN_INTERVAL_NS,
     CONVOY_GIL_MAX_INTERVAL_NS, .unset = "own"},
    {"io-share", FLAG_SHARE, AT(io_share), DEFAULT_IO_SHARE, IO_SHARE_HELP, LEAST_IO_SHARE,
     MOST_IO_SHARE},
    {"where", FLAG_SWITCH, AT(where), .help = WHERE_HELP},
    {"stall", FLAG_DURATION, AT(stall), "100ms", STALL_HELP, MS, DAY},
    {"all", FLAG_SWITCH, AT(all), .help = SHOW_ALL_HELP},
    {"output", FLAG_OUTPUT, AT(output), .letter = 'o',
     .help = "Also write a report, in the format of the extension; any other gives JSON. "
             "FILE.html has charts, and with --where flame graphs. FILE.folded has the stacks"},
    {"trace", FLAG_OUTPUT, AT(trace), .help = "Write each thread's latest events, for Perfetto"},
    {"fail-on", FLAG_TEXT, AT(fail_on), .placeholder = "LIST",
     .help = "Exit with 90 if a process has one of these causes, and with 91 if a part of the "
             "program could not be seen: " GATE_VERDICTS},
    {0},
};

static const char about[] =
    "Runs a command, and watches the GIL of every CPython that it starts. At the end it says on "
    "stderr whether threads lost time waiting, why, and what would help. The exit status is the "
    "command's.\v"
    "Examples:\n"
    "  convoy run -- python3 app.py\n"
    "  convoy run --where -o app.html -- gunicorn --threads 4 app:app\n"
    "  convoy run --policy lend -- python3 app.py\n"
    "  convoy run --policy lend --io-share 20% -- python3 app.py\n"
    "  convoy run --interval 100us -- python3 app.py\n"
    "  convoy run --fail-on convoy,long-holds -- pytest";

static bool shows_timeline(const char *path) {
  int64_t format = path ? report_format_for(path) : -1;
  return format == report_format_for(".html") || format == report_format_for(".svg");
}

static json_t *trace_to_json(const struct summary *summary, struct error *error) {
  char *text = NULL;
  size_t length = 0;
  FILE *stream = open_memstream(&text, &length);
  if (stream) {
    events_write_trace(summary->roster, summary->policy, stream);
    fclose(stream);
  }
  json_t *trace = document_parse(text, length, error);
  free(text);
  return trace;
}

static int write_output(const struct summary *summary, json_t *document,
                        const struct options *options, struct error *error) {
  const char *path = options->output;
  json_t *trace = shows_timeline(path) ? trace_to_json(summary, error) : NULL;
  int status = report_save_run(document, trace, options->all, path, error);
  json_decref(trace);
  return status;
}

static int write_trace(const struct summary *summary, const char *path, struct error *error) {
  struct outfile file;
  if (outfile_open(&file, path, error) < 0)
    return -1;
  events_write_trace(summary->roster, summary->policy, file.stream);
  return outfile_commit(&file, error);
}

static bool is_to_be_written(const json_t *document, const char *path) {
  return path && !overwrite_would_lose(document, path);
}

/* The files come first: a terminal that has gone away must not cost them. */
static int tell(const struct summary *summary, const struct options *options) {
  struct error error;
  int status = EXIT_DONE;
  json_t *document = summary_to_json(summary);
  bool has_output = is_to_be_written(document, options->output);
  bool has_trace = is_to_be_written(document, options->trace);
  if (has_output && write_output(summary, document, options, &error) < 0)
    status = report_failure(&error);
  if (has_trace && write_trace(summary, options->trace, &error) < 0)
    status = report_failure(&error);
  fputc('\n', stderr);
  report_print(stderr, (struct report_input){"", document},
               REPORT_ALL | (options->all ? REPORT_EVERY_ROW : 0));
  if (options->output && !has_output)
    overwrite_tell(options->output);
  if (options->trace && !has_trace)
    overwrite_tell(options->trace);
  json_decref(document);
  return status;
}

/* So that the other end of a pipe learns at once when the command closes its own. */
static void let_go_of_streams(const struct options *options) {
  bool needs_stdout = (options->output && outfile_is_stream(options->output)) ||
                      (options->trace && outfile_is_stream(options->trace));
  int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
  if (nothing < 0)
    return;
  dup2(nothing, STDIN_FILENO);
  if (!needs_stdout)
    dup2(nothing, STDOUT_FILENO);
  close(nothing);
}

static int watch(char **command, const struct options *options) {
  static struct process_list list;
  static struct board_map map;
  const struct probe_request request = {options->policy, options->interval, options->where,
                                        options->trace || shows_timeline(options->output),
                                        options->sets_share ? options->io_share : 0};
  bool is_foreign = executable_is_foreign(command[0]);
  struct launch launch;
  struct error error;
  json_t *variables;
  if (board_map_open(&map, &request, &error) < 0 ||
      !(variables = board_map_variables(&map, &request, &error)))
    return report_failure(&error);
  int refusal = launch_start(&launch, command, is_foreign ? NULL : variables, &error);
  json_decref(variables);
  if (refusal != 0) {
    complain("%s", error.text);
    return refusal;
  }

  let_go_of_streams(options);
  raise_file_limit();
  process_list_open(&list, &map, options->stall);
  while (launch_attend(&launch))
    process_list_wait(&list, launch.signals);
  if (options->fail_on)
    gate_await_survivors(&list);
  process_list_close(&list);
  const struct roster *roster = &list.roster;
  const struct summary summary = {
      "run",
      roster,
      verdict_of_program(roster->entries, roster->count, map.board, is_foreign),
      command,
      options->policy,
      options->io_share,
      launch.status};
  int told = tell(&summary, options);
  int judged = options->fail_on ? gate_judge(&options->gate, &list) : EXIT_DONE;
  roster_free(&list.roster);
  board_map_close(&map);
  int status = launch_end_alike(&launch);
  return status != EXIT_DONE ? status : judged != EXIT_DONE ? judged : told;
}

/* A slip such as `-o app.py -- python3 app.py` must not cost the program. */
static void protect_arguments(const char *flag, const char *path, char **command) {
  for (; path && *command; command++)
    if (outfile_would_replace(path, *command))
      usage_error("--%s: %s is also an argument of the command, and would be lost", flag, path);
}

static void inherit_io_share(const struct cli *cli, struct options *options) {
  struct error error;
  const char *inherited = cli_has(cli, "io-share") ? NULL : getenv(IO_SHARE_VARIABLE);
  options->sets_share = cli_has(cli, "io-share") || (inherited && *inherited);
  if (inherited && *inherited &&
      flag_set(flags_find(flags, "io-share"), options, inherited, &error) < 0)
    usage_error(IO_SHARE_VARIABLE ": %s", error.text);
  if (strcmp(options->policy, "lend") != 0)
    cli_warn_unused(cli, "io-share", "without --policy lend");
}

int run_main(int argc, char **argv) {
  struct options options = {0};
  struct error error;
  struct cli cli = {
      "[--] COMMAND [ARG...]", about, {{flags, &options}}, SIZE_MAX, .in_order = true};
  cli_parse(&cli, argc, argv);
  if (cli.operand_count == 0)
    usage_error("name a command, as in: convoy run -- python3 app.py");
  const char *inherited = cli_has(&cli, "policy") ? NULL : getenv(POLICY_VARIABLE);
  bool inherits = inherited && *inherited;
  if (!(options.policy = probe_policy_named(inherits ? inherited : options.policy, &error)))
    usage_error("%s: %s", inherits ? POLICY_VARIABLE : "--policy", error.text);
  inherit_io_share(&cli, &options);
  if (options.fail_on && gate_parse(&options.gate, options.fail_on, &error) < 0)
    usage_error("--fail-on: %s", error.text);
  if (options.output && options.trace && strcmp(options.output, options.trace) == 0)
    usage_error("--output and --trace name the same file");
  if (options.output && report_format_for(options.output) == report_format_for(".folded"))
    options.where = true;
  protect_arguments("output", options.output, cli.operand);
  protect_arguments("trace", options.trace, cli.operand);
  return watch(cli.operand, &options);
}
