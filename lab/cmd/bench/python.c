#include "lab/cmd/bench/python.h"

#include "common/program.h"
#include "lab/cmd/bench/python_harm.h"
#include "lab/cmd/bench/python_servers.h"
#include "lab/measure/trial.h"

static const struct part {
  const char *name;
  int (*run)(struct python_bench *bench);
} parts[] = {
    {"all"}, {"echo", python_bench_echo}, {"web", python_bench_web}, {"harm", python_bench_harm}};

static const char *part_name(size_t index) {
  return index < COUNT_OF(parts) ? parts[index].name : NULL;
}

static const struct flag flags[] = {
    BENCH_RUNS("3"),
    {"duration", FLAG_DURATION, BENCH_AT(duration), "0.3s", "The length of a run", 20 * MS,
     60 * SECOND, .letter = 'd'},
    {"part", FLAG_CHOICE, BENCH_AT(part), "all", "What to measure", .choice = part_name},
    {"python", FLAG_TEXT, BENCH_AT(python), "python3",
     "The interpreter; web servers are those that it can import", .placeholder = "EXE"},
    {0},
};

/* A table with no rows is left with its notes, or goes. */
static void drop_empty(json_t *tables) {
  for (size_t i = json_array_size(tables); i-- > 0;) {
    json_t *table = json_array_get(tables, i);
    if (json_array_size(field_at(table, "rows")) > 0)
      continue;
    json_array_clear(field_at(table, "columns"));
    if (json_array_size(field_at(table, "notes")) == 0)
      json_array_remove(tables, i);
  }
}

static int run(struct result *result, const struct bench_options *options) {
  struct python_bench bench = {options, .tables = result_tables(result)};
  if (trial_check_python(&bench.server, options->python, &bench.error) < 0) {
    if (interrupted())
      return EXIT_DONE;
    usage_error("--python: %s", bench.error.text);
  }
  bench.server.probe = false; /* it is stock until lend's turn comes */
  json_t *last = json_array();
  bench.targets =
      table_add_targets(last, text_of("The targets of lend in %s", bench.server.name.s).s);
  table_mark_repeated(bench.targets);
  result_add_server(result, &bench.server);

  int status = 0;
  for (size_t i = 1; i < COUNT_OF(parts) && status == 0; i++)
    if (options->part == 0 || options->part == (int64_t)i)
      status = parts[i].run(&bench);
  if (status == 0 && json_array_size(field_at(bench.targets, "rows")) == 0)
    status = fail_with(&bench.error, "nothing could be measured; try another --python");
  json_array_extend(bench.tables, last);
  drop_empty(bench.tables);
  json_decref(last);
  return status == 0 || interrupted() ? EXIT_DONE : report_failure(&bench.error);
}

const struct benchmark bench_python = {
    "python", "lend in a real interpreter, beside stock and a shorter interval", flags, run};
