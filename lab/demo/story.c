#include "lab/demo/story.h"

#include "common/units.h"
#include "lab/demo/scenes.h"
#include "lab/result/cells.h"
#include "lab/result/spread.h"
#include "lab/result/table.h"

#include <math.h>

#define SLOW_FROM 10 /* times slower; such a bar is red */

static bool are_alike(const json_t *cell, const json_t *other, const char *key) {
  return json_equal(field_at(cell, key), field_at(other, key));
}

/* Against no spinner in the same placement. */
static double slowdown(const json_t *plan, const json_t *cell) {
  size_t i;
  const json_t *other;
  json_array_foreach(field_at(plan, "cells"), i, other) {
    if (field_number(other, "spinners") == 0 && are_alike(cell, other, "server") &&
        are_alike(cell, other, "placement"))
      return cell_rps(other) / cell_rps(cell);
  }
  return NAN;
}

static double work_kept(const json_t *plan, const json_t *cell) {
  const json_t *before =
      cell_is_convoy(cell) ? scenes_before_cure(plan) : scenes_find(plan, PART_REAL_CONVOY);
  return field_number(cell, "spinner_work_per_s") / field_number(before, "spinner_work_per_s");
}

static void note_doubts(const json_t *plan, json_t *table) {
  const json_t *cells = field_at(plan, "cells");
  struct text unsteady = NO_TEXT;
  size_t i;
  const json_t *cell;
  json_array_foreach(cells, i, cell) {
    if (cell_is_convoy(cell) && cell_has_flag(cell, CELL_UNSTABLE))
      unsteady = text_of("%s%srow %zu gave %s to %s", unsteady.s, *unsteady.s ? "; " : "", i + 1,
                         format_count(field_number(cell, "rps.low")).s,
                         format_count(field_number(cell, "rps.high")).s);
  }
  if (*unsteady.s)
    table_add_note(table, "Unsteady from run to run: %s.", unsteady.s);
  if (cells_count_flagged(cells, CELL_BUSY) > 0)
    table_add_note(table, "Other processes were using the CPUs, which blurs these figures.");
  if (cells_count_flagged(cells, CELL_STEAL) > 0)
    table_add_note(table, "The hypervisor withheld CPU time, which blurs these figures.");
  double quota = field_number(plan, "machine.cpu_quota");
  if (!isnan(quota) && cells_count_flagged(cells, CELL_THROTTLED) == 0)
    table_add_note(table, "There is a CPU quota of %g, which no run reached.", quota);
}

/* Of the C server's cells, or of the others. */
static json_t *add_bars(json_t *plan, const char *name, const char *title, bool are_ours) {
  static const struct column columns[] = {{"label", "", "text"},
                                          {"placement", "Placement", "text"},
                                          {"bar", "log scale", "bar"},
                                          {"rps", "RPS", "number"},
                                          {"slowdown", "Slower", "ratio"},
                                          {"p50_us", "p50", "us"},
                                          {"work_kept", "Work", "percent"},
                                          {0}};
  json_t *table = table_add(field_at(plan, "tables"), name, title, columns);
  struct spread all = spread_at(field_at(plan, "cells"), "rps.median");
  double floor = fmax(all.low, 1) / 4;
  size_t i;
  const json_t *cell;
  json_array_foreach(field_at(plan, "cells"), i, cell) {
    if (cell_is_convoy(cell) != are_ours)
      continue;
    json_t *row = table_add_row(table);
    json_object_set(row, "label", field_at(cell, "label"));
    json_object_set(row, "placement", field_at(cell, "placement"));
    field_put_number(row, "bar", log(cell_rps(cell) / floor) / log(all.high / floor));
    field_put_number(row, "rps", cell_rps(cell));
    field_put_number(row, "slowdown",
                     scene_plays(cell, PART_BASELINE) ? NAN : slowdown(plan, cell));
    field_put_number(row, "p50_us", field_number(cell, "latency_us.p50"));
    json_object_set(row, "rough_percentiles", field_at(cell, "rough_percentiles"));
    field_put_number(row, "work_kept", work_kept(plan, cell));
    json_object_set_new(row, "slow", json_boolean(slowdown(plan, cell) >= SLOW_FROM));
  }
  return table;
}

static void show_effect(json_t *plan) {
  json_t *table = add_bars(
      plan, "demo", "An echo server beside CPU-bound threads, under CPython's GIL at 5 ms", true);
  const json_t *before = scenes_before_cure(plan);
  table_add_note(table,
                 "Medians of interleaved runs. Slower is against no spinner in the same placement; "
                 "Work is the spinners', against %s in %s.",
                 field_text(before, "label"), field_text(before, "placement"));
  if (scenes_find(plan, PART_UNCURED))
    table_add_note(table, "In server-one-cpu the client has a core of its own. In the others it "
                          "shares the echo thread's, as no real client does.");
  table_explain_rough(table);
  note_doubts(plan, table);
}

static void explain_crowd(json_t *why, const json_t *convoy, const json_t *crowd) {
  double won = field_number(crowd, "io_asker_won_share");
  if (!isnan(won))
    table_add_note(why,
                   "There is no queue, so the thread that asks for a drop may not be the one that "
                   "gets the lock. The echo thread won %s of its drop requests against %s, and %s "
                   "against %s, where a wait took %s.",
                   format_percent(field_number(convoy, "io_asker_won_share")).s,
                   field_text(convoy, "label"), format_percent(won).s, field_text(crowd, "label"),
                   format_micros(field_number(crowd, "mean_wait_us")).s);
}

static void explain_cause(json_t *plan) {
  const json_t *convoy = scenes_find(plan, PART_CONVOY);
  const json_t *crowd = scenes_find(plan, PART_CROWD);
  double waits = field_number(convoy, "waits_per_request");
  double wait = field_number(convoy, "mean_wait_us");
  if (isnan(waits * wait))
    return;
  json_t *why = table_add(field_at(plan, "tables"), "why", "Why", NULL);
  table_add_note(why,
                 "The server releases the GIL around each recv and send, and a spinner takes it. "
                 "With %s, a request waited for it %.1f times, %s each: %s a request, which allows "
                 "%s RPS. Measured: %s.",
                 field_text(convoy, "label"), waits, format_micros(wait).s,
                 format_micros(waits * wait).s, format_number(1e6 / (waits * wait)).s,
                 format_number(cell_rps(convoy)).s);
  if (crowd)
    explain_crowd(why, convoy, crowd);
  else
    table_add_note(why,
                   "Not shown, for want of a second core: a client on a core of its own, where one "
                   "spinner is enough for the full effect, and what pinning changes.");
}

static void explain_cure(json_t *plan) {
  const json_t *cure = scenes_find(plan, PART_CURE);
  const json_t *before = scenes_before_cure(plan);
  if (!(cell_rps(cure) > 0 && cell_rps(before) >= 0))
    return;
  table_add_note(table_add(field_at(plan, "tables"), "cure", "The cure", NULL),
                 "Under lend, the holder lends the lock for a moment and keeps its turn. With the "
                 "same CPUs and interval, a wait took %s: %s RPS instead of %s, and %s of the "
                 "spinner work.",
                 format_micros(field_number(cure, "mean_wait_us")).s,
                 format_number(cell_rps(cure)).s, format_number(cell_rps(before)).s,
                 format_percent(work_kept(plan, cure)).s);
}

static void show_python(json_t *plan, const char *excuse) {
  const json_t *cure = scenes_find(plan, PART_REAL_CURE);
  if (!cure) {
    table_add_note(table_add(field_at(plan, "tables"), "python", "Real Python", NULL),
                   "Not shown: %s. The figures above are from a model of its GIL, in C.", excuse);
    return;
  }
  json_t *table = add_bars(
      plan, "python",
      text_of("That was a model in C. This is %s, unmodified", field_text(cure, "server")).s,
      false);
  table_add_note(table, "To find the convoy in a program of your own, and then to cure it:");
  table_add_note(table, "convoy run -- python3 app.py");
  table_add_note(table, "convoy run --policy lend -- python3 app.py");
}

void story_tell(json_t *plan, const char *excuse) {
  show_effect(plan);
  explain_cause(plan);
  explain_cure(plan);
  show_python(plan, excuse);
}
