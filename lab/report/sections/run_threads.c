/* A process's table of threads. */
#include "lab/report/sections/run_parts.h"

#include "lab/result/table.h"

#include <math.h>
#include <stdlib.h>

#define SHOWN_THREADS 16
/* Of the process's life. A thread's lesser waits and holds are noise. */
#define SHOWN_LINE_SHARE 0.01

#define COLUMN(name, heading, format)                                                              \
  { {#name, heading, format}, FIGURE(name) }

static const struct {
  struct column column;
  size_t figure;
} columns[] = {COLUMN(hold_s, "Holding", "s"),
               COLUMN(wait_s, "Waiting", "s"),
               COLUMN(released_s, "Released", "s"),
               COLUMN(waits, "Waits", "count"),
               COLUMN(longest_wait_s, "Longest wait", "s"),
               COLUMN(longest_hold_s, "Longest hold", "s"),
               COLUMN(p50_wait_s, "p50", "s"),
               COLUMN(p99_wait_s, "p99", "s")};

/* Samples and earlier releases give no percentiles. A program may count on a CSV file's order. */
#define PERCENTILE_COLUMNS 2
static const size_t order_for_people[COUNT_OF(columns)] = {0, 1, 2, 3, 6, 7, 4, 5};

static double use_of_the_lock(const struct run_thread *thread) {
  return fmax(thread->hold_s + thread->wait_s, 0);
}

static int by_use_of_the_lock(const void *a, const void *b) {
  return (use_of_the_lock(a) < use_of_the_lock(b)) - (use_of_the_lock(a) > use_of_the_lock(b));
}

static json_t *add_threads(struct page *page, const struct run_process *process, size_t count) {
  json_t *table = page_table(page, text_of("%s, %s%s: %s", run_process_name(process).s,
                                           process->sampled ? "sampled for " : "",
                                           format_seconds(process->elapsed_s).s, process->verdict)
                                       .s);
  size_t width =
      COUNT_OF(columns) - (process->stalls.at && !process->sampled ? 0 : PERCENTILE_COLUMNS);
  table_add_column(table, "thread", "Thread", "text");
  for (size_t i = 0; i < width; i++) {
    bool is_for_people = width == COUNT_OF(columns) && page->medium != MEDIUM_DATA;
    const struct column *column = &columns[is_for_people ? order_for_people[i] : i].column;
    table_add_column(table, column->key, column->heading, column->format);
  }
  for (const struct run_thread *thread = process->threads.at; thread < process->threads.at + count;
       thread++) {
    json_t *row = table_add_row(table);
    field_put_text(row, "thread", run_thread_name(process, thread).s);
    for (size_t i = 0; i < width; i++)
      field_put_number(row, columns[i].column.key, thread_figure(thread, columns[i].figure));
  }
  return table;
}

/* As sentences, since a table of them is too wide for a terminal. Before there were stalls, a hold
 * was seen where it ended. */
static void add_lines(struct page *page, const struct run_process *process, size_t count) {
  bool has_heading = false;
  for (size_t i = 0; i < 2 * count; i++) {
    const struct run_thread *thread = &process->threads.at[i / 2];
    bool holds = i % 2;
    const run_sites *sites = holds ? &thread->holds_at : &thread->waits_at;
    if (sites->count == 0 ||
        !((holds ? thread->hold_s : thread->wait_s) >= SHOWN_LINE_SHARE * process->elapsed_s))
      continue;
    if (!has_heading)
      page_heading(page, "Where each thread waits and holds longest, by share of its samples");
    has_heading = true;
    bool ran_on = holds && !sites->at->interrupted && !process->stalls.at;
    page_text(page, "%s %s %s %s: %s", run_thread_name(process, thread).s,
              holds ? "holds" : "waits", ran_on ? "until" : "at", run_site_name(sites->at).s,
              format_percent(sites->at->share).s);
  }
}

void run_list_threads(struct page *page, const struct run_result *run,
                      const struct run_process *process) {
  if (run_gil_stayed_off(process)) {
    page_text(page, "%s ran with its GIL off.", run_process_name(process).s);
    return;
  }
  if (process->threads.count == 0) {
    page_text(page, "%s %s.", run_process_name(process).s,
              says(process->verdict, "none") ? "was idle, or one thread had the GIL throughout"
                                             : text_of("was not watched: %s", process->reason).s);
    return;
  }
  struct run_process shown = run_shown(page, process);
  size_t all = shown.threads.count;
  size_t count = page->shows_all || all < SHOWN_THREADS ? all : SHOWN_THREADS;
  qsort(shown.threads.at, all, sizeof *shown.threads.at, by_use_of_the_lock);
  json_t *table = add_threads(page, &shown, count);
  if (count < all)
    table_add_note(table, "And %zu threads that used the GIL less, which --all lists.",
                   all - count);
  if (run->processes.count > 1 && *process->command)
    table_add_note(table, "It ran: %s", process->command);
  if (page->shows_all || !run_has_blame(process))
    add_lines(page, &shown, count);
  run_shown_free(&shown);
}
