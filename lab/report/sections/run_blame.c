#include "lab/report/sections/run_blame.h"

#include "common/units.h"
#include "lab/report/sections/run_culprits.h"
#include "lab/result/table.h"

#include <string.h>

#define SHOWN_COMMANDS 3
#define SHOWN_CULPRITS 4
#define LEAST_SHARE 0.02 /* of the waiting; less is noise */
#define MOST 0.5
#define NOTABLE_REST 0.15

static bool lost_time(const json_t *process) {
  return field_number(process, "lost_s") > 0;
}

/* The heaviest in the user's own code, unless that is a trifle; or NULL. */
static const struct culprit *first_own(const struct culprits *culprits) {
  for (size_t i = 0; i < culprits->count; i++)
    if (culprit_is_own(&culprits->at[i]) &&
        culprits->at[i].wait_s >= LEAST_SHARE * culprits->wait_s)
      return &culprits->at[i];
  return NULL;
}

/* A framework waits too, before and after each view, but the user knows the view. */
static struct text tell_waiter(const struct run_blame *blame) {
  const struct culprits *waiters = &blame->waiters;
  const struct culprit *waiter = first_own(waiters) ? first_own(waiters) : waiters->at;
  bool is_among_own = waiter != waiters->at;
  double whole = is_among_own ? 0 : blame->wait_s;
  for (size_t i = 0; i < waiters->count && is_among_own; i++)
    whole += culprit_is_own(&waiters->at[i]) ? waiters->at[i].wait_s : 0;
  struct text name = culprit_name(waiter);
  if (strcmp(name.s, culprit_name(blame->holders.at).s) == 0)
    return text_of("waited %s itself", format_duration(waiter->wait_s * 1e9).s);
  return text_of("%s%s %s", is_among_own ? "in your own code " : "", name.s,
                 waiter->wait_s > MOST * whole ? "did most of that waiting" : "waited longest");
}

void run_tell_culprits(struct page *page, const json_t *run) {
  const json_t *process = json_array_get(field_at(run, "processes"), 0);
  struct run_blame blame = run_blame_of(run, process, false);
  if (lost_time(process) && blame.holders.count > 0 && blame.waiters.count > 0) {
    const struct culprit *holder = blame.holders.at;
    struct text name = holder->is_collector ? text_of("The garbage collector, at %s:%.0f,",
                                                      field_text(holder->line, "path"),
                                                      field_number(holder->line, "line"))
                                            : culprit_name(holder);
    page_text(page, "%s made the others wait %s%s, and %s.", name.s,
              format_duration(holder->wait_s * 1e9).s,
              blame.processes > 1 ? text_of(" in %zu processes", blame.processes).s : "",
              tell_waiter(&blame).s);
  }
  run_blame_free(&blame);
}

/* Returns the table. */
static json_t *add_table(struct page *page, const char *title, const struct culprits *culprits,
                         double all_s, bool waited) {
  const struct culprit *own = first_own(culprits);
  json_t *table = page_table(page, title);
  table_add_column(table, "wait_s", waited ? "Waited" : "Caused", "s");
  table_add_column(table, "share", "Share", "percent");
  if (waited)
    table_add_column(table, "when", "When", "text");
  table_add_column(table, "code", "Code", "code");
  for (size_t i = 0; i < culprits->count; i++) {
    const struct culprit *culprit = &culprits->at[i];
    bool matters = i == 0 || (i < SHOWN_CULPRITS && culprit->wait_s >= LEAST_SHARE * all_s);
    if (!page->shows_all && !matters && culprit != own)
      continue;
    json_t *row = table_add_row(table);
    field_put_number(row, "wait_s", culprit->wait_s);
    field_put_number(row, "share", culprit->wait_s / all_s);
    field_put_text(row, "when", culprit->was_interrupted ? "interrupted" : "after I/O");
    field_put_text(row, "code", culprit_place(culprit).s);
  }
  return table;
}

static void add_tables(struct page *page, const struct run_blame *blame, const char *command) {
  struct text of = *command ? text_of(": %s", command) : NO_TEXT;
  struct text over =
      blame->processes > 1 ? text_of(", over %zu processes", blame->processes) : NO_TEXT;
  json_t *holders = add_table(page, text_of("Code that made others wait%s%s", over.s, of.s).s,
                              &blame->holders, blame->wait_s, false);
  double rest = 1 - blame->holders.wait_s / blame->wait_s;
  if (rest > NOTABLE_REST)
    table_add_note(holders,
                   "No code is to blame for %s of the waiting: the GIL was changing hands, or its "
                   "holder was not sampled.",
                   format_percent(rest).s);
  add_table(page, text_of("Code that waited%s%s", over.s, of.s).s, &blame->waiters, blame->wait_s,
            true);
}

bool run_list_culprits(struct page *page, const json_t *run) {
  json_t *seen = json_array();
  size_t shown = 0;
  size_t i;
  const json_t *process;
  json_array_foreach(field_at(run, "processes"), i, process) {
    const char *command = field_text(process, "command");
    if (array_has_text(seen, command) ||
        (!page->shows_all && (shown == SHOWN_COMMANDS || !lost_time(process))))
      continue;
    json_array_append_new(seen, json_string(command));
    struct run_blame blame = run_blame_of(run, process, page->shows_all);
    if (blame.holders.count + blame.waiters.count > 0) {
      add_tables(page, &blame, i == 0 ? "" : *command ? command : "further processes");
      shown++;
    }
    run_blame_free(&blame);
  }
  json_decref(seen);
  return shown > 0;
}
