#include "lab/report/sections/run.h"

#include "common/program.h"
#include "common/units.h"
#include "lab/report/sections/run_words.h"
#include "lab/result/table.h"

#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#define SHOWN_PROCESSES 8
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
static json_t *busiest_threads(const json_t *process) {
  const json_t *threads = field_at(process, "threads");
  size_t count = json_array_size(threads);
  json_t **sorted = must_allocate(count, sizeof(json_t *));
  for (size_t i = 0; i < count; i++)
    sorted[i] = json_array_get(threads, i);
  qsort((void *)sorted, count, sizeof(json_t *), by_use_of_the_lock);
  json_t *busiest = json_array();
  for (size_t i = 0; i < count && i < SHOWN_THREADS; i++)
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
      page_table(page, text_of("%s, %s: %s", run_process_name(process).s,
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

static void add_process(struct page *page, const json_t *run, const json_t *process) {
  size_t count = json_array_size(field_at(process, "threads"));
  if (run_gil_stayed_off(process)) {
    page_text(page, "%s ran with its GIL off.", run_process_name(process).s);
    return;
  }
  if (count == 0) {
    page_text(page, "%s was not watched: %s.", run_process_name(process).s,
              field_text(process, "reason"));
    return;
  }
  json_t *threads = busiest_threads(process);
  json_t *table = add_threads(page, process, threads);
  if (count > SHOWN_THREADS)
    table_add_note(table, "And %zu threads that used the GIL less, which JSON lists.",
                   count - SHOWN_THREADS);
  if (json_array_size(field_at(run, "processes")) > 1 && *field_text(process, "command"))
    table_add_note(table, "It ran: %s", field_text(process, "command"));
  if (json_is_true(field_at(run, "where")) && count > 1 && !has_lines(threads))
    table_add_note(table,
                   "No line was sampled, as happens in a subinterpreter, under tracemalloc, in "
                   "CPython 3.11.0, and with threads that Python did not start%s.",
                   json_is_true(field_at(process, "free_threaded"))
                       ? ", or started while its GIL was off"
                       : "");
  add_lines(page, process, threads);
  json_decref(threads);
}

static void tell_misses(struct page *page, const json_t *run) {
  const char *what;
  const json_t *count;
  json_object_foreach(field_at(run, "missed"), what, count) {
    if (json_number_value(count) > 0)
      page_text(page, "Past the probe's limit for %s, and so left out: %s.", what,
                format_count(json_number_value(count)).s);
  }
}

static void tell_of_survivors(struct page *page, const json_t *processes) {
  size_t count = 0;
  for (size_t i = 0; i < json_array_size(processes); i++)
    count += json_is_true(field_at(json_array_get(processes, i), "still_running"));
  if (count > 0)
    page_text(page,
              "%zu process%s still running when the command ended, and the verdict says nothing of "
              "what came after. Run a daemon in the foreground.",
              count, count == 1 ? " was" : "es were");
}

static void tell_of_signal(struct page *page, const json_t *run) {
  double number = field_number(run, "signal");
  if (!(number > 0 && number < NSIG))
    return;
  int signo = (int)number;
  struct text name =
      sigabbrev_np(signo) ? text_of("SIG%s", sigabbrev_np(signo)) : text_of("signal %d", signo);
  bool crashed =
      signo == SIGSEGV || signo == SIGBUS || signo == SIGILL || signo == SIGFPE || signo == SIGABRT;
  page_heading(page, text_of("The command was killed by %s (%s)", name.s, strsignal(signo)).s);
  page_text(page, "What follows covers its run until then.%s",
            crashed ? " If it does not crash without convoy, the fault may be the probe's." : "");
}

void section_run(struct page *page, const json_t *run) {
  const json_t *processes = field_at(run, "processes");
  size_t count = json_array_size(processes);
  tell_of_signal(page, run);
  run_tell_verdict(page, run);
  tell_of_survivors(page, processes);
  tell_misses(page, run);
  const json_t *first = json_array_get(processes, 0);
  bool reason_is_told = count == 1 && (run_gil_stayed_off(first) ||
                                       (strcmp(field_text(run, "verdict"), "unobserved") == 0 &&
                                        json_array_size(field_at(first, "threads")) == 0));
  for (size_t i = 0; i < count && i < SHOWN_PROCESSES && !reason_is_told; i++)
    add_process(page, run, json_array_get(processes, i));
  if (count > SHOWN_PROCESSES)
    page_text(page, "And %zu processes that lost less, which JSON lists.", count - SHOWN_PROCESSES);
}
