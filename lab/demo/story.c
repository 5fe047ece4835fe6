#include "lab/demo/story.h"

#include "common/units.h"
#include "lab/result/cells.h"
#include "lab/result/spread.h"
#include "lab/result/table.h"
#include "lab/run/plan.h"

#include <math.h>
#include <string.h>

#define SLOW_FROM 10 /* times slower; such a bar is red */

enum part { BASELINE, HIDDEN_BASELINE, PLAIN, CONVOY, CURE };

static const char *const part_names[] = {"baseline", "hidden baseline", "plain", "convoy", "cure"};

struct scene {
  enum part part;
  const char *label;
  const char *placement, *spinners, *interval, *policy;
};

static const struct scene with_two_cores[] = {
    {BASELINE, "no spinner", "spinners-apart", "0", "5ms", "cpython"},
    {CONVOY, "1 spinner", "spinners-apart", "1", "5ms", "cpython"},
    {PLAIN, "2 spinners", "spinners-apart", "2", "5ms", "cpython"},
    {PLAIN, "1, interval 100 \u00b5s", "spinners-apart", "1", "100us", "cpython"},
    {HIDDEN_BASELINE, "0, server on one CPU", "server-one-cpu", "0", "5ms", "cpython"},
    {PLAIN, "1, server on one CPU", "server-one-cpu", "1", "5ms", "cpython"},
    {HIDDEN_BASELINE, "0, all on one CPU", "all-one-cpu", "0", "5ms", "cpython"},
    {PLAIN, "1, all on one CPU", "all-one-cpu", "1", "5ms", "cpython"},
    {CURE, "1, policy lend", "spinners-apart", "1", "5ms", "lend"},
    {0},
};

/* With one CPU, a spinner is often not running when the lock is released, so it takes several. */
static const struct scene with_one_core[] = {
    {BASELINE, "no spinner", "all-one-cpu", "0", "5ms", "cpython"},
    {PLAIN, "1 spinner", "all-one-cpu", "1", "5ms", "cpython"},
    {PLAIN, "2 spinners", "all-one-cpu", "2", "5ms", "cpython"},
    {CONVOY, "4 spinners", "all-one-cpu", "4", "5ms", "cpython"},
    {PLAIN, "4, interval 100 \u00b5s", "all-one-cpu", "4", "100us", "cpython"},
    {CURE, "4, policy lend", "all-one-cpu", "4", "5ms", "lend"},
    {0},
};

static bool has_two_cores(void) {
  return topology_cores(topology_here()) > 1;
}

void story_plan(json_t *plan) {
  for (const struct scene *scene = has_two_cores() ? with_two_cores : with_one_core; scene->label;
       scene++) {
    struct setup setup = topology_steadiest_setup(topology_here());
    setup_set(&setup, "placement", scene->placement);
    setup_set(&setup, "spinners", scene->spinners);
    setup_set(&setup, "interval", scene->interval);
    setup_set(&setup, "policy", scene->policy);
    json_t *cell = plan_add_cell(plan, 0, &setup);
    json_put_text(cell, "label", scene->label);
    json_put_text(cell, "part", part_names[scene->part]);
  }
}

static bool plays(const json_t *cell, enum part part) {
  return strcmp(json_text_at(cell, "part"), part_names[part]) == 0;
}

static const json_t *cell_playing(const json_t *plan, enum part part) {
  size_t i;
  const json_t *cell;
  json_array_foreach(json_at(plan, "cells"), i, cell) {
    if (plays(cell, part))
      return cell;
  }
  return NULL;
}

const json_t *story_convoy(const json_t *plan) {
  return cell_playing(plan, CONVOY);
}

const json_t *story_cure(const json_t *plan) {
  return cell_playing(plan, CURE);
}

/* Against no spinner in the same placement. */
static double slowdown(const json_t *plan, const json_t *cell) {
  size_t i;
  const json_t *other;
  json_array_foreach(json_at(plan, "cells"), i, other) {
    if (json_number_at(other, "spinners") == 0 &&
        json_equal(json_at(other, "placement"), json_at(cell, "placement")))
      return cell_rps(other) / cell_rps(cell);
  }
  return NAN;
}

static double work_kept(const json_t *plan, const json_t *cell) {
  return json_number_at(cell, "spinner_work_per_s") /
         json_number_at(story_convoy(plan), "spinner_work_per_s");
}

static void note_unstable_rows(const json_t *plan, json_t *table) {
  size_t i;
  const json_t *cell;
  json_array_foreach(json_at(plan, "cells"), i, cell) {
    if (!plays(cell, HIDDEN_BASELINE) && strstr(cell_remarks(cell).s, "unstable"))
      table_add_note(table, "\"%s\" is unsteady: its runs gave from %s to %s RPS.",
                     json_text_at(cell, "label"), format_count(json_number_at(cell, "rps.low")).s,
                     format_count(json_number_at(cell, "rps.high")).s);
  }
}

static void add_bars(json_t *plan) {
  static const struct column columns[] = {{"label", "", "text"},
                                          {"bar", "log scale", "bar"},
                                          {"rps", "RPS", "number"},
                                          {"slowdown", "Slower", "ratio"},
                                          {"p50_us", "p50", "us"},
                                          {"work_kept", "Work", "percent"},
                                          {0}};
  json_t *table =
      table_add(json_at(plan, "tables"), "demo",
                "An echo server beside CPU-bound threads, under CPython's GIL at 5 ms", columns);
  struct spread all = spread_at(json_at(plan, "cells"), "rps.median");
  double floor = fmax(all.low, 1) / 4;
  size_t i;
  const json_t *cell;
  json_array_foreach(json_at(plan, "cells"), i, cell) {
    if (plays(cell, HIDDEN_BASELINE))
      continue;
    json_t *row = table_add_row(table);
    json_object_set(row, "label", json_at(cell, "label"));
    json_put_number(row, "bar", log(cell_rps(cell) / floor) / log(all.high / floor));
    json_put_number(row, "rps", cell_rps(cell));
    json_put_number(row, "slowdown", plays(cell, BASELINE) ? NAN : slowdown(plan, cell));
    json_put_number(row, "p50_us", json_number_at(cell, "latency_us.p50"));
    json_put_number(row, "work_kept", work_kept(plan, cell));
    json_object_set_new(row, "slow", json_boolean(slowdown(plan, cell) >= SLOW_FROM));
  }
  table_add_note(table,
                 "Medians of interleaved runs. Slower is against no spinner on the same CPUs; "
                 "Work is the spinners', against the row \"%s\".",
                 json_text_at(story_convoy(plan), "label"));
  note_unstable_rows(plan, table);
  if (spread_at(json_at(story_convoy(plan), "runs"), "other_cpus").median > BUSY_CPUS)
    table_add_note(table, "Other processes were using the CPUs, which blurs these figures.");
}

static void explain(json_t *plan) {
  const json_t *convoy = story_convoy(plan);
  const json_t *cure = story_cure(plan);
  double waits = json_number_at(convoy, "waits_per_request");
  double wait = json_number_at(convoy, "mean_wait_us");
  if (isnan(waits * wait) || !(cell_rps(cure) > 0))
    return;
  json_t *why = table_add(json_at(plan, "tables"), "why", "Why", NULL);
  table_add_note(why,
                 "The server releases the GIL around each recv and send, and a spinner takes it. "
                 "With %s, a request waited for it %.1f times, %s each: %s a request, which allows "
                 "%s RPS. Measured: %s.",
                 json_text_at(convoy, "label"), waits, format_micros(wait).s,
                 format_micros(waits * wait).s, format_number(1e6 / (waits * wait)).s,
                 format_number(cell_rps(convoy)).s);
  if (!has_two_cores())
    table_add_note(why,
                   "Not shown, for want of a second core: a spinner on a core of its own, where "
                   "one is enough for the full effect, and what pinning changes.");

  json_t *end = table_add(json_at(plan, "tables"), "cure", "The cure", NULL);
  table_add_note(
      end,
      "Under lend, the holder lends the lock for a moment and keeps its turn. With %s "
      "and the same interval, a wait took %s: %s RPS, and %s of the spinner work. That is "
      "this C server, not a patched Python.",
      json_text_at(convoy, "label"), format_micros(json_number_at(cure, "mean_wait_us")).s,
      format_number(cell_rps(cure)).s, format_percent(work_kept(plan, cure)).s);
}

void story_tell(json_t *plan) {
  add_bars(plan);
  explain(plan);
}
