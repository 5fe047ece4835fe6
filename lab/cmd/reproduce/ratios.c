#include "lab/cmd/reproduce/ratios.h"

#include "lab/cmd/bench/countdown.h"
#include "lab/cmd/bench/hash.h"
#include "lab/cmd/bench/rlock.h"

#include <math.h>

static void tell_countdown(struct result *result, const json_t *measured) {
  static const int threads[] = {1, 2, 4, 8};
  /* Seconds, from 100 ms down to 1 us, as in the benchmark's rows. */
  static const double seconds[][COUNT_OF(threads)] = {
      {7.29, 6.80, 6.50, 6.61},   {6.62, 6.61, 7.15, 6.71}, {6.53, 6.58, 7.20, 7.19},
      {7.02, 7.36, 7.56, 7.12},   {6.77, 9.20, 9.36, 9.84}, {6.68, 12.29, 19.15, 30.53},
      {6.89, 17.16, 31.68, 86.44}};
  json_t *table =
      table_add(result_tables(result), "countdown", "Countdown: time against one thread's",
                (const struct column[]){{"interval_us", "Interval", "us"}, {0}});
  for (size_t j = 1; j < COUNT_OF(threads); j++) {
    table_add_column(table, text_of("here_%d", threads[j]).s, text_of("%d threads", threads[j]).s,
                     "ratio");
    table_add_column(table, text_of("published_%d", threads[j]).s, "published", "ratio");
  }
  for (size_t i = 0; i < COUNT_OF(seconds); i++) {
    const json_t *ours = json_array_get(measured, i);
    json_t *row = table_add_row(table);
    field_put_number(row, "interval_us", field_number(ours, "interval_us"));
    for (size_t j = 1; j < COUNT_OF(threads); j++) {
      field_put_number(row, text_of("here_%d", threads[j]).s,
                       field_number(ours, text_of("threads_%d.relative_time", threads[j]).s));
      field_put_number(row, text_of("published_%d", threads[j]).s, seconds[i][j] / seconds[i][0]);
    }
  }
  table_add_note(table, SKVORTSOV);
}

static void tell_hash(struct result *result, const json_t *measured) {
  static const double seconds[] = {3.30, 1.68, 1.50, 1.60};
  static const struct column columns[] = {{"threads", "Threads", "count"},
                                          {"here", "Here", "ratio"},
                                          {"published", "Published", "ratio"},
                                          {0}};
  json_t *table = table_add(result_tables(result), "hash",
                            "SHA-256 with the GIL released: time against one thread's", columns);
  for (size_t i = 0; i < COUNT_OF(seconds); i++) {
    json_t *row = table_add_row(table);
    field_put_number(row, "threads", field_number(json_array_get(measured, i), "threads"));
    field_put_number(row, "here",
                     field_number(json_array_get(measured, i), "released.relative_time"));
    field_put_number(row, "published", seconds[i] / seconds[0]);
  }
  table_add_note(table, SKVORTSOV);
}

static void tell_rlock(struct result *result, const json_t *measured) {
  static const double fast[] = {0.122, 0.124, 0.137, 0.156};
  static const double pure_python[] = {1.408, 1.089, 1.212, 1.415};
  static const struct column columns[] = {{"pattern", "Pattern", "text"},
                                          {"threads", "Threads", "count"},
                                          {"here", "Over a pthread mutex", "ratio"},
                                          {"published_over_c", "Published: over C RLock", "label"},
                                          {"published_over_python", "over Python RLock", "ratio"},
                                          {0}};
  json_t *table =
      table_add(result_tables(result), "rlock", "The fast re-entrant lock: speed-up", columns);
  size_t i;
  const json_t *ours;
  json_array_foreach(measured, i, ours) {
    json_t *row = table_add_row(table);
    field_put_text(row, "pattern", field_text(ours, "pattern"));
    field_put_number(row, "threads", field_number(ours, "threads"));
    field_put_number(row, "here", field_number(ours, "speedup"));
    field_put_text(row, "published_over_c", i < COUNT_OF(fast) ? "1.3x to 1.6x" : "about 1x");
    field_put_number(row, "published_over_python",
                     i < COUNT_OF(fast) ? pure_python[i] / fast[i] : NAN);
  }
  table_add_note(
      table,
      "Published figures: Stefan Behnel's FastRLock recipe, against Python 3.2's RLock in "
      "C and the one in pure Python. They include the interpreter's own time for each call.");
}

const struct published published_countdown = {"countdown", NULL, &bench_countdown, tell_countdown};
const struct published published_hash = {"hash", NULL, &bench_hash, tell_hash};
const struct published published_rlock = {"rlock", NULL, &bench_rlock, tell_rlock};
