/* Which code made threads wait, and which code waited. */
#include "lab/report/sections/run_parts.h"

#include "lab/result/table.h"

#define SHOWN_COMMANDS 3
#define SHOWN_CULPRITS 4
#define LEAST_SHARE 0.02 /* of the waiting; less is noise */
#define MOST 0.5
#define LEAST_HEADLINE_SHARE (1.0 / 3)
#define NOTABLE_REST 0.15

/* The heaviest in the user's own code, unless that is a trifle; or NULL. */
static const struct culprit *first_own(const struct culprits *culprits) {
  for (size_t i = 0; i < culprits->count; i++)
    if (culprits->at[i].line->code.own && culprits->at[i].wait_s >= LEAST_SHARE * culprits->wait_s)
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
    whole += waiters->at[i].line->code.own ? waiters->at[i].wait_s : 0;
  struct text name = culprit_name(waiter);
  if (strcmp(name.s, culprit_name(blame->holders.at).s) == 0)
    return text_of("waited %s itself", format_seconds(waiter->wait_s).s);
  return text_of("%s%s %s", is_among_own ? "in your own code " : "", name.s,
                 waiter->wait_s > MOST * whole ? "did most of that waiting" : "waited longest");
}

/* As under a subinterpreter's GIL. What was sampled is then not the cause. */
static bool misses_long_holds(const struct run_process *process) {
  bool has_any = false;
  FOR_EACH(stall, process->stalls) {
    if (says(stall->cause, "long-holds") && run_code_is_known(&stall->code))
      return false;
    has_any |= says(stall->cause, "long-holds");
  }
  return has_any && says(process->verdict, "long-holds");
}

void run_tell_culprits(struct page *page, const struct run_result *run) {
  if (misses_long_holds(run->processes.at))
    return;
  struct run_blame blame = run_blame_of(run, run->processes.at, false);
  const struct culprit *holder = blame.holders.at;
  if (blame.holders.count > 0 && holder->wait_s < LEAST_HEADLINE_SHARE * blame.wait_s)
    page_text(page, "No one function caused much of the waiting: the largest share is %s.",
              format_percent(holder->wait_s / blame.wait_s).s);
  else if (blame.holders.count > 0)
    page_text(page, "%s made the others wait %s%s%s.",
              (holder->line->gc ? text_of("The garbage collector, at %s:%.0f,",
                                          holder->line->code.path, holder->line->code.line)
                                : culprit_name(holder))
                  .s,
              format_seconds(holder->wait_s).s,
              blame.processes > 1 ? text_of(" in %zu processes", blame.processes).s : "",
              blame.waiters.count > 0 ? text_of(", and %s", tell_waiter(&blame).s).s : "");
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
    field_put_text(row, "when", culprit->line->interrupted ? "interrupted" : "after I/O");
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
  if (blame->waiters.count > 0)
    add_table(page, text_of("Code that waited%s%s", over.s, of.s).s, &blame->waiters, blame->wait_s,
              true);
}

bool run_list_culprits(struct page *page, const struct run_result *run) {
  json_t *seen = json_array();
  size_t shown = 0;
  FOR_EACH(process, run->processes) {
    bool is_first = process == run->processes.at;
    const char *command = process->command;
    if (array_has_text(seen, command) ||
        (!page->shows_all && (shown == SHOWN_COMMANDS || !(is_first || process->lost_s > 0))))
      continue;
    json_array_append_new(seen, json_string(command));
    struct run_blame blame = run_blame_of(run, process, page->shows_all);
    if (blame.holders.count + blame.waiters.count > 0) {
      add_tables(page, &blame, is_first ? "" : *command ? command : "further processes");
      shown++;
    }
    run_blame_free(&blame);
  }
  json_decref(seen);
  return shown > 0;
}
