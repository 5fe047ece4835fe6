#include "lab/report/sections/run_threads.h"

#include "common/program.h"
#include "common/units.h"
#include "lab/report/sections/run_facts.h"
#include "lab/report/sections/run_pools.h"
#include "lab/report/sections/run_words.h"
#include "lab/result/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SHOWN_THREADS 16
/* Of the process's life. A thread's lesser waits and holds are noise. */
#define SHOWN_LINE_SHARE 0.01

static double use_of_the_lock(const json_t *thread) {
  return fmax(field_number(thread, "hold_s") + field_number(thread, "wait_s"), 0);
}

static int by_use_of_the_lock(const void *a, const void *b) {
  double first = use_of_the_lock(*(const json_t *const *)a);
  double second = use_of_the_lock(*(const json_t *const *)b);
  return (first < second) - (first > second);
}

/* A new array. */
static json_t *busiest_threads(const json_t *process, size_t most) {
  const json_t *threads = field_at(process, "threads");
  size_t count = json_array_size(threads);
  json_t **sorted = must_allocate(count, sizeof(json_t *));
  for (size_t i = 0; i < count; i++)
    sorted[i] = json_array_get(threads, i);
  qsort((void *)sorted, count, sizeof(json_t *), by_use_of_the_lock);
  json_t *busiest = json_array();
  for (size_t i = 0; i < count && i < most; i++)
    json_array_append(busiest, sorted[i]);
  free((void *)sorted);
  return busiest;
}

static json_t *add_threads(struct page *page, const json_t *process, const json_t *threads) {
  static const struct column columns[] = {{"hold_s", "Holding", "s"},
                                          {"wait_s", "Waiting", "s"},
                                          {"released_s", "Released", "s"},
                                          {"waits", "Waits", "count"},
                                          {"longest_wait_s", "Longest wait", "s"},
                                          {"longest_hold_s", "Longest hold", "s"}};
  json_t *table =
      page_table(page, text_of("%s, %s%s: %s", run_process_name(process).s,
                               run_is_sampled(process) ? "sampled for " : "",
                               format_duration(field_number(process, "elapsed_s") * 1e9).s,
                               field_text(process, "verdict"))
                           .s);
  table_add_column(table, "thread", "Thread", "text");
  for (size_t i = 0; i < COUNT_OF(columns); i++)
    table_add_column(table, columns[i].key, columns[i].heading, columns[i].format);
  size_t i;
  const json_t *thread;
  json_array_foreach(threads, i, thread) {
    json_t *row = table_add_row(table);
    field_put_text(row, "thread", run_thread_name(process, thread).s);
    for (size_t j = 0; j < COUNT_OF(columns); j++)
      field_put_number(row, columns[j].key, field_number(thread, columns[j].key));
  }
  return table;
}

static const json_t *chief_site(const json_t *process, const json_t *thread, bool holds) {
  bool matters = field_number(thread, holds ? "hold_s" : "wait_s") >=
                 SHOWN_LINE_SHARE * field_number(process, "elapsed_s");
  return matters ? json_array_get(field_at(thread, holds ? "holds_at" : "waits_at"), 0) : NULL;
}

/* As sentences, since a table of them is too wide for a terminal. */
static void add_lines(struct page *page, const json_t *process, const json_t *threads) {
  bool has_heading = false;
  for (size_t i = 0; i < 2 * json_array_size(threads); i++) {
    const json_t *thread = json_array_get(threads, i / 2);
    bool holds = i % 2;
    const json_t *site = chief_site(process, thread, holds);
    if (!site)
      continue;
    if (!has_heading)
      page_heading(page, "Where each thread waits and holds longest, by share of its samples");
    has_heading = true;
    bool ran_on = holds && !json_is_true(field_at(site, "interrupted"));
    page_text(page, "%s %s %s %s: %s", run_thread_name(process, thread).s,
              holds ? "holds" : "waits", ran_on ? "until" : "at", run_site_name(site).s,
              format_percent(field_number(site, "share")).s);
  }
}

static bool has_lines(const json_t *threads) {
  for (size_t i = 0; i < json_array_size(threads); i++)
    if (json_array_size(field_at(json_array_get(threads, i), "holds_at")) > 0)
      return true;
  return false;
}

json_t *run_process_as_shown(const struct page *page, const json_t *process) {
  bool has_lines_only = !run_has_blame(process) && has_lines(field_at(process, "threads"));
  return page->shows_all || has_lines_only || !json_is_object(process)
             ? json_incref((json_t *)process)
             : run_with_pools(process);
}

void run_list_threads(struct page *page, const json_t *run, const json_t *process) {
  size_t count = json_array_size(field_at(process, "threads"));
  if (run_gil_stayed_off(process)) {
    page_text(page, "%s ran with its GIL off.", run_process_name(process).s);
    return;
  }
  if (count == 0 && strcmp(field_text(process, "verdict"), "none") == 0) {
    page_text(page, "%s was idle, or one thread had the GIL throughout.",
              run_process_name(process).s);
    return;
  }
  if (count == 0) {
    page_text(page, "%s was not watched: %s.", run_process_name(process).s,
              field_text(process, "reason"));
    return;
  }
  json_t *shown = run_process_as_shown(page, process);
  json_t *threads = busiest_threads(shown, page->shows_all ? SIZE_MAX : SHOWN_THREADS);
  json_t *table = add_threads(page, shown, threads);
  size_t left_out = json_array_size(field_at(shown, "threads")) - json_array_size(threads);
  if (left_out > 0)
    table_add_note(table, "And %zu threads that used the GIL less, which --all lists.", left_out);
  if (json_array_size(field_at(run, "processes")) > 1 && *field_text(process, "command"))
    table_add_note(table, "It ran: %s", field_text(process, "command"));
  if (json_is_true(field_at(run, "where")) && count > 1 && !has_lines(field_at(process, "threads")))
    table_add_note(table,
                   "No line was sampled, as happens in a subinterpreter, under tracemalloc, in "
                   "CPython 3.11.0, and with threads that Python did not start%s.",
                   json_is_true(field_at(process, "free_threaded"))
                       ? ", or started while its GIL was off"
                       : "");
  if (page->shows_all || !run_has_blame(process))
    add_lines(page, shown, threads);
  json_decref(shown);
  json_decref(threads);
}
