#include "lab/cmd/bench/bench.h"

#include "common/program.h"
#include "common/suspension.h"
#include "common/terminal.h"
#include "lab/report/report.h"
#include "lab/result/overwrite.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const struct flag bench_output_flags[] = {
    {"json", FLAG_SWITCH, offsetof(struct bench_output, json), .help = "Print the result as JSON"},
    {"output", FLAG_OUTPUT, offsetof(struct bench_output, path),
     .help = "Also save the result, for convoy report", .letter = 'o'},
    {0},
};

struct spread *bench_interleave(const char *name, size_t cases, int64_t runs,
                                double (*measure)(void *context, size_t index), void *context) {
  size_t total = cases * (size_t)runs;
  double *values = must_allocate(total, sizeof *values);
  for (size_t done = 0; done < total; done++) {
    size_t index = done % cases;
    progress_show((double)done / (double)total, "%s", name);
    double value = NAN;
    for (struct attempt attempt = {0}; !interrupted() && attempt_again(&attempt);)
      value = measure(context, index);
    values[index * (size_t)runs + done / cases] = interrupted() ? NAN : value;
  }
  progress_clear();

  struct spread *spreads = must_allocate(cases, sizeof *spreads);
  for (size_t index = 0; index < cases; index++)
    spreads[index] = spread_of(values + index * (size_t)runs, (size_t)runs);
  free(values);
  return spreads;
}

bool bench_pairs(json_t *pairs, int64_t count, double (*measure)(void *context, bool is_first),
                 void *context) {
  for (int64_t round = 0; round < count; round++) {
    double figures[2] = {NAN, NAN};
    for (int64_t turn = round; turn < round + 2; turn++) { /* each goes first in its turn */
      for (struct attempt attempt = {0}; attempt_again(&attempt);)
        figures[turn % 2] = measure(context, turn % 2 == 0);
      if (interrupted() || isnan(figures[turn % 2]))
        return false;
    }
    json_t *pair = json_object();
    field_put_number(pair, "first", figures[0]);
    field_put_number(pair, "second", figures[1]);
    field_put_number(pair, "ratio", figures[0] / figures[1]);
    json_array_append_new(pairs, pair);
  }
  return true;
}

json_t *bench_add_pairs(json_t *table, const char *what, json_t *pairs, enum bound bound,
                        double limit) {
  struct spread ratio = spread_at(pairs, "ratio");
  json_t *row = table_add_target(table, what, ratio.median, bound, limit);
  field_put_number(row, "first", spread_at(pairs, "first").median);
  field_put_number(row, "second", spread_at(pairs, "second").median);
  json_object_set_new(row, "ratio", spread_to_json(ratio));
  json_object_set_new(row, "pairs", pairs);
  return row;
}

json_t *bench_timing_to_json(struct spread seconds, struct spread base) {
  return json_pack("{so so}", "elapsed_s", spread_to_json(seconds), "relative_time",
                   number_to_json(seconds.median / base.median));
}

static void print_figures(const struct result *result) {
  struct report_input input = report_input_of("", result);
  input.document = json_copy(result->document);
  json_object_set_new(input.document, "tables", tables_without_targets(result_tables(result)));
  report_print(stdout, input, REPORT_TABLES);
  json_decref(input.document);
}

int bench_finish(struct result *result, const struct bench_output *output, int status) {
  struct error error;
  bool to_stdout = output->path && strcmp(output->path, "-") == 0;
  if (interrupted())
    result_set_partial(result, true);
  if (output->path && !to_stdout && !overwrite_is_refused(result_to_json(result), output->path) &&
      result_save(result, output->path, &error) < 0)
    status = report_failure(&error);
  if (!output->json && !to_stdout)
    print_figures(result);
  else if (result_save(result, "-", &error) < 0)
    status = report_failure(&error);
  return status;
}
