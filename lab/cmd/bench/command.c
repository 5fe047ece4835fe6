#include "lab/cmd/bench/command.h"

#include "common/cli.h"
#include "common/program.h"
#include "lab/cmd/bench/bench.h"
#include "lab/cmd/bench/countdown.h"
#include "lab/cmd/bench/hash.h"
#include "lab/cmd/bench/http.h"
#include "lab/cmd/bench/lock.h"
#include "lab/cmd/bench/path.h"
#include "lab/cmd/bench/policies.h"
#include "lab/cmd/bench/python.h"
#include "lab/cmd/bench/race.h"
#include "lab/cmd/bench/rlock.h"
#include "lab/cmd/bench/watching.h"
#include "lab/measure/plan.h"

#include <errno.h>
#include <stdlib.h>

static const struct benchmark *const benchmarks[] = {
    &bench_countdown, &bench_hash, &bench_race,     &bench_rlock,  &bench_lock,
    &bench_policies,  &bench_path, &bench_watching, &bench_python, &bench_http,
};

static const char *benchmark_name(size_t index) {
  return index < COUNT_OF(benchmarks) ? benchmarks[index]->name : NULL;
}

/* Handles a command line that does not begin with a name. Does not return. */
static void explain(int argc, char **argv) {
  char *about;
  size_t size;
  FILE *text = must_open_memory(&about, &size);
  fputs("Runs a benchmark. Each has size flags of its own: see convoy bench NAME --help.\v"
        "Benchmarks:\n",
        text);
  for (size_t i = 0; i < COUNT_OF(benchmarks); i++)
    fprintf(text, "  %-10s %s\n", benchmarks[i]->name, benchmarks[i]->about);
  fputs("\nExamples:\n  convoy bench policies\n  convoy bench countdown --count 50M --json", text);
  fclose(text);
  struct bench_output output = {0};
  struct cli cli = {"NAME", about, {{bench_output_flags, &output}}, .max_operands = 1};
  cli_parse(&cli, argc, argv);
  usage_error("name a benchmark first; choose from %s", choice_list(benchmark_name).s);
}

int bench_main(int argc, char **argv) {
  int64_t index;
  struct error error;
  if (argc < 2 || argv[1][0] == '-')
    explain(argc, argv);
  if (choice_parse(benchmark_name, argv[1], &index, &error) < 0)
    usage_error("%s", error.text);
  const struct benchmark *benchmark = benchmarks[index];
  struct result result = plan_create(argc, argv);

  static struct text name;
  name = text_of("convoy bench %s", benchmark->name);
  argv[1] = program_invocation_short_name = name.s;
  char *about;
  size_t size;
  FILE *text = must_open_memory(&about, &size);
  fprintf(text, "%s.\vExamples:\n  %s\n  %s --runs 5 --json", benchmark->about, name.s, name.s);
  fclose(text);
  struct bench_options options = {0};
  struct bench_output output = {0};
  struct cli cli = {.about = about,
                    .groups = {{benchmark->flags, &options}, {bench_output_flags, &output}}};
  cli_parse(&cli, argc - 1, argv + 1);
  free(about);

  interrupt_catch();
  field_put_text(result.document, "benchmark", benchmark->name);
  int status = bench_finish(&result, &output, benchmark->run(&result, &options));
  result_close(&result);
  return status;
}
