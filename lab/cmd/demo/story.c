#include "lab/cmd/demo/story.h"

#include "common/units.h"
#include "lab/cmd/demo/scenes.h"
#include "lab/result/table.h"

#include <math.h>

#define SLOW_FROM 10 /* times slower; such a bar is red */

/* Against no spinner in the same placement. */
static double slowdown(const struct result *plan, const struct cell *cell) {
  for (size_t i = 0; i < plan->cells.count; i++) {
    const struct cell *other = plan->cells.at[i];
    if (cell_spinners(other) == 0 &&
        !(cell_differences(cell, other) & (axis_named("server") | axis_named("placement"))))
      return other->rps.median / cell->rps.median;
  }
  return NAN;
}

static double work_kept(const struct result *plan, const struct cell *cell) {
  const struct cell *before =
      cell_is_convoy(cell) ? scenes_before_cure(plan) : scenes_find(plan, PART_REAL_CONVOY);
  return cell->measures.spinner_work_per_s / before->measures.spinner_work_per_s;
}

static void note_doubts(const struct result *plan, json_t *table) {
  const struct cells cells = plan->cells;
  struct text unsteady = NO_TEXT;
  for (size_t i = 0; i < cells.count; i++) {
    const struct cell *cell = cells.at[i];
    if (cell_is_convoy(cell) && cell_has_flag(cell, CELL_UNSTABLE))
      text_add(&unsteady, "; ", "row %zu gave %s to %s", i + 1, format_count(cell->rps.low).s,
               format_count(cell->rps.high).s);
  }
  if (*unsteady.s)
    table_add_note(table, "Unsteady from run to run: %s.", unsteady.s);
  if (cells_count_flagged(cells, CELL_BUSY) > 0)
    table_add_note(table, "Other processes were using the CPUs, which blurs these figures.");
  if (cells_count_flagged(cells, CELL_STEAL) > 0)
    table_add_note(table, "The hypervisor withheld CPU time, which blurs these figures.");
  double quota = field_number(plan->document, "machine.cpu_quota");
  if (!isnan(quota) && cells_count_flagged(cells, CELL_THROTTLED) == 0)
    table_add_note(table, "There is a CPU quota of %g, which no run reached.", quota);
}

/* Of the C server's cells, or of the others. */
static json_t *add_bars(struct result *plan, const char *name, const char *title, bool are_ours) {
  static const struct column columns[] = {{"label", "", "text"},
                                          {"placement", "Placement", "text"},
                                          {"bar", "log scale", "bar"},
                                          {"rps", "RPS", "number"},
                                          {"slowdown", "Slower", "ratio"},
                                          {"p50_us", "p50", "us"},
                                          {"work_kept", "Work", "percent"},
                                          {0}};
  json_t *table = table_add(result_tables(plan), name, title, columns);
  double lowest = NAN;
  double highest = NAN;
  for (size_t i = 0; i < plan->cells.count; i++) {
    lowest = fmin(lowest, plan->cells.at[i]->rps.median);
    highest = fmax(highest, plan->cells.at[i]->rps.median);
  }
  double floor = fmax(lowest, 1) / 4;
  for (size_t i = 0; i < plan->cells.count; i++) {
    const struct cell *cell = plan->cells.at[i];
    if (cell_is_convoy(cell) != are_ours)
      continue;
    json_t *row = table_add_row(table);
    field_put_text(row, "label", cell->label);
    field_put_text(row, "placement", placement_name((size_t)cell->setup.placement));
    field_put_number(row, "bar", log(cell->rps.median / floor) / log(highest / floor));
    field_put_number(row, "rps", cell->rps.median);
    field_put_number(row, "slowdown",
                     scene_plays(cell, PART_BASELINE) ? NAN : slowdown(plan, cell));
    field_put_number(row, "p50_us", cell->measures.latency_us.p50);
    table_mark_rough(row, cell->measures.rough_percentiles);
    field_put_number(row, "work_kept", work_kept(plan, cell));
    json_object_set_new(row, "slow", json_boolean(slowdown(plan, cell) >= SLOW_FROM));
  }
  return table;
}

static void show_effect(struct result *plan) {
  json_t *table = add_bars(
      plan, "demo", "An echo server beside CPU-bound threads, under CPython's GIL at 5 ms", true);
  const struct cell *before = scenes_before_cure(plan);
  table_add_note(table,
                 "Medians of interleaved runs. Slower is against no spinner in the same placement; "
                 "Work is the spinners', against %s in %s.",
                 before->label, placement_name((size_t)before->setup.placement));
  if (scenes_find(plan, PART_UNCURED))
    table_add_note(table, "In server-one-cpu the client has a core of its own. In the others it "
                          "shares the echo thread's, as no real client does.");
  table_explain_rough(table);
  note_doubts(plan, table);
}

static void explain_crowd(json_t *why, const struct cell *convoy, const struct cell *crowd) {
  double won = crowd->measures.io_asker_won_share;
  if (!isnan(won))
    table_add_note(why,
                   "There is no queue, so the thread that asks for a drop may not be the one that "
                   "gets the lock. The echo thread won %s of its drop requests against %s, and %s "
                   "against %s, where a wait took %s.",
                   format_percent(convoy->measures.io_asker_won_share).s, convoy->label,
                   format_percent(won).s, crowd->label,
                   format_micros(crowd->measures.mean_wait_us).s);
}

static void explain_cause(struct result *plan) {
  const struct cell *convoy = scenes_find(plan, PART_CONVOY);
  const struct cell *crowd = scenes_find(plan, PART_CROWD);
  double waits = convoy->measures.waits_per_request;
  double wait = convoy->measures.mean_wait_us;
  if (isnan(waits * wait))
    return;
  json_t *why = table_add(result_tables(plan), "why", "Why", NULL);
  table_add_note(why,
                 "The server releases the GIL around each recv and send, and a spinner takes it. "
                 "With %s, a request waited for it %.1f times, %s each: %s a request, which allows "
                 "%s RPS. Measured: %s.",
                 convoy->label, waits, format_micros(wait).s, format_micros(waits * wait).s,
                 format_number(1e6 / (waits * wait)).s, format_number(convoy->rps.median).s);
  if (crowd)
    explain_crowd(why, convoy, crowd);
  else
    table_add_note(why,
                   "Not shown, for want of a second core: a client on a core of its own, where one "
                   "spinner is enough for the full effect, and what pinning changes.");
}

static void explain_cure(struct result *plan) {
  const struct cell *cure = scenes_find(plan, PART_CURE);
  const struct cell *before = scenes_before_cure(plan);
  if (!(cure->rps.median > 0 && before->rps.median >= 0))
    return;
  table_add_note(table_add(result_tables(plan), "cure", "The cure", NULL),
                 "Under lend, the holder lends the lock for a moment and keeps its turn. With the "
                 "same CPUs and interval, a wait took %s: %s RPS instead of %s, and %s of the "
                 "spinner work.",
                 format_micros(cure->measures.mean_wait_us).s, format_number(cure->rps.median).s,
                 format_number(before->rps.median).s, format_percent(work_kept(plan, cure)).s);
}

static void show_python(struct result *plan, const char *excuse) {
  const struct cell *cure = scenes_find(plan, PART_REAL_CURE);
  if (!cure) {
    table_add_note(table_add(result_tables(plan), "python", "Real Python", NULL),
                   "Not shown: %s. The figures above are from a model of its GIL, in C.", excuse);
    return;
  }
  json_t *table =
      add_bars(plan, "python",
               text_of("That was a model in C. This is %s, unmodified", cure->server).s, false);
  table_add_note(table, "To find the convoy in a program of your own, and then to cure it:");
  table_add_note(table, "convoy run -- python3 app.py");
  table_add_note(table, "convoy run --policy lend -- python3 app.py");
}

void story_tell(struct result *plan, const char *excuse) {
  show_effect(plan);
  explain_cause(plan);
  explain_cure(plan);
  show_python(plan, excuse);
}
