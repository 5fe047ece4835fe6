/* convoy: picks a command. */
#include "common/flag.h"
#include "common/program.h"
#include "lab/cmd/bench/command.h"
#include "lab/cmd/block/command.h"
#include "lab/cmd/demo/command.h"
#include "lab/cmd/lend/command.h"
#include "lab/cmd/live/command.h"
#include "lab/cmd/report/command.h"
#include "lab/cmd/reproduce/command.h"
#include "lab/cmd/run/command.h"
#include "lab/cmd/sweep/command.h"
#include "lab/cmd/top/command.h"
#include "lab/diagnose/preload.h"

#include <errno.h>
#include <string.h>

static const struct {
  const char *name;
  int (*run)(int argc, char **argv);
  const char *summary;
} commands[] = {
    {"demo", demo_main, "Show the effect, its cause and its cure in half a minute"},
    {"sweep", sweep_main, "Measure every combination of the settings given"},
    {"run", run_main, "Find the convoy in a Python program of your own"},
    {"top", top_main, "Look at a Python process that is already running"},
    {"lend", lend_main, "Switch the cure on or off in such a process and its workers"},
    {"reproduce", reproduce_main, "Measure the published tables on this machine"},
    {"bench", bench_main, "Run a benchmark of the locks"},
    {"report", report_main, "Turn results and traces into tables, pages and charts"},
    {"live", live_main, "Watch the lock change hands, and change the settings"},
};

static const char *command_name(size_t index) {
  return index < COUNT_OF(commands) ? commands[index].name : NULL;
}

static void print_help(FILE *out) {
  fputs("Usage: convoy COMMAND [OPTION...]\n"
        "Shows, measures and cures the convoy effect of a global interpreter lock.\n\n"
        "Commands:\n",
        out);
  for (size_t i = 0; i < COUNT_OF(commands); i++)
    fprintf(out, "  %-11s %s\n", commands[i].name, commands[i].summary);
  fputs("\nOptions:\n"
        "      --probe-path  Print the path of the probe, for LD_PRELOAD\n"
        "  -?, --help        Give this help; after a command, give that command's\n"
        "  -V, --version     Print the version\n\n"
        "Examples:\n"
        "  convoy demo\n"
        "  convoy sweep --spinners 0,1,2 --placement free,all-one-cpu -o run.json\n"
        "  convoy report run.json -o run.html\n"
        "  convoy run --where -- python3 app.py\n"
        "  convoy top 1234\n",
        out);
}

static bool is_one_of(const char *word, const char *a, const char *b) {
  return strcmp(word, a) == 0 || strcmp(word, b) == 0;
}

static int print_probe_path(void) {
  char path[PATH_MAX];
  struct error error;
  if (preload_path(path, &error) < 0)
    return report_failure(&error);
  puts(path);
  return EXIT_DONE;
}

int main(int argc, char **argv) {
  program_start();
  if (argc < 2) {
    print_help(stderr);
    return EXIT_USAGE;
  }
  if (is_one_of(argv[1], "--help", "-?") || is_one_of(argv[1], "help", "-h")) {
    print_help(stdout);
    return program_finish(EXIT_DONE);
  }
  if (is_one_of(argv[1], "--version", "-V")) {
    program_print_version(stdout);
    return program_finish(EXIT_DONE);
  }
  if (strcmp(argv[1], "--probe-path") == 0)
    return program_finish(print_probe_path());
  if (strcmp(argv[1], BLOCK_COMMAND) == 0)
    return program_finish(block_main(argc - 1, argv + 1));

  int64_t index;
  struct error error;
  if (choice_parse(command_name, argv[1], &index, &error) < 0)
    usage_error("command: %s", error.text);
  static struct text name;
  name = text_of("convoy %s", commands[index].name);
  argv[1] = program_invocation_short_name = name.s;
  return program_finish(commands[index].run(argc - 1, argv + 1));
}
