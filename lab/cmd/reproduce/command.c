#include "lab/cmd/reproduce/command.h"

#include "common/cli.h"
#include "common/outfile.h"
#include "common/program.h"
#include "lab/cmd/reproduce/ratios.h"
#include "lab/cmd/reproduce/servers.h"
#include "lab/measure/plan.h"

static const struct published *const tables[] = {
    &published_interval,  &published_affinity, &published_processes,
    &published_countdown, &published_hash,     &published_rlock,
};

static const char *table_name(size_t index) {
  return index < COUNT_OF(tables) ? tables[index]->name : NULL;
}

static const char about[] =
    "Measures the published tables on this machine, and shows them beside the published figures.\v"
    "With no table named it measures them all, which takes about four minutes.\n\n"
    "Tables:\n"
    "  interval   RPS by switch interval and spinners\n"
    "  affinity   RPS with threads pinned to one core\n"
    "  processes  RPS with spinners as processes\n"
    "  countdown  Fixed work over 1 to 8 threads\n"
    "  hash       SHA-256 with the lock released\n"
    "  rlock      The fast re-entrant lock\n\n"
    "Examples:\n"
    "  convoy reproduce affinity\n"
    "  convoy reproduce --runs 3 -o published.json";

static unsigned choose(const struct cli *cli) {
  unsigned chosen = cli->operand_count == 0 ? ~0u : 0;
  for (size_t i = 0; i < cli->operand_count; i++) {
    int64_t index;
    struct error error;
    if (choice_parse(table_name, cli->operand[i], &index, &error) < 0)
      usage_error("%s", error.text);
    chosen |= 1u << index;
  }
  return chosen;
}

static int tell(struct result *result, const struct published *table, int64_t runs) {
  struct result scratch = result_open(json_pack("{s[]}", "tables"));
  int status = EXIT_DONE;
  if (table->benchmark) {
    struct bench_options options = {0};
    flags_set_defaults(table->benchmark->flags, &options);
    options.runs = runs;
    status = table->benchmark->run(&scratch, &options);
  }
  table->tell(result, field_at(json_array_get(result_tables(&scratch), 0), "rows"));
  result_close(&scratch);
  return status;
}

int reproduce_main(int argc, char **argv) {
  struct timing timing = {0};
  struct bench_output output = {0};
  struct cli cli = {"[TABLE...]",
                    about,
                    {{timing_flags, &timing}, {bench_output_flags, &output}},
                    .max_operands = COUNT_OF(tables)};
  struct result result = plan_create(argc, argv);

  cli_parse(&cli, argc, argv);
  unsigned chosen = choose(&cli);

  if (timing.runs == 0)
    timing.runs = RUNS_FOR_AN_INTERVAL;
  plan_set_timing(&result, &timing);
  for (size_t i = 0; i < COUNT_OF(tables); i++)
    if (chosen >> i & 1 && tables[i]->plan)
      tables[i]->plan(&result);
  for (const struct flag *flag = timing_flags + 1; flag->name; flag++) /* all but --runs */
    if (result.cells.count == 0)
      cli_warn_unused(&cli, flag->name, "on tables that have no server");
  interrupt_catch();
  bool can_save_often = output.path && !outfile_is_stream(output.path);
  int status =
      plan_run(&result, &(struct plan_run){.save_to = can_save_often ? output.path : NULL});
  for (size_t i = 0; i < COUNT_OF(tables); i++)
    if (chosen >> i & 1 && !(interrupted() && tables[i]->benchmark) &&
        tell(&result, tables[i], timing.runs) != EXIT_DONE)
      status = EXIT_FAILED;
  status = bench_finish(&result, &output, status);
  result_close(&result);
  return status;
}
