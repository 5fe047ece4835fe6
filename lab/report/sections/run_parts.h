/* The parts of the report on a run, which only run.c and they themselves use. */
#ifndef LAB_REPORT_SECTIONS_RUN_PARTS_H
#define LAB_REPORT_SECTIONS_RUN_PARTS_H

#include "common/units.h"
#include "lab/report/page.h"
#include "lab/result/run_result.h"

#include <string.h>

/* A thread's figure, for the functions that work on any. */
#define FIGURE(name) offsetof(struct run_thread, name)

static inline double thread_figure(const struct run_thread *thread, size_t figure) {
  return *(const double *)(const void *)((const char *)thread + figure);
}

static inline double run_sum(const struct run_process *process, size_t figure) {
  double sum = 0;
  FOR_EACH(thread, process->threads)
    sum += thread_figure(thread, figure);
  return sum;
}

static inline bool says(const char *text, const char *word) {
  return strcmp(text, word) == 0;
}

static inline struct text format_seconds(double seconds) {
  return format_duration(seconds * 1e9);
}

/* Whether it is of a whole command, and not of a while in a process that was running anyway. */
static inline bool run_is_whole(const struct run_result *run) {
  return !*run->source || says(run->source, "run");
}

static inline bool run_had_lend(const struct run_result *run) {
  return *run->processes.at->lend ? says(run->processes.at->lend, "on") : says(run->policy, "lend");
}

static inline bool run_gil_stayed_off(const struct run_process *process) {
  return process->free_threaded && *process->reason && says(process->verdict, "none");
}

/* False without --where, and in a file of a release that knew only each thread's lines. */
static inline bool run_has_blame(const struct run_process *process) {
  return process->holders.at != NULL;
}

/* ---- run_pools.c ---- */

/* The process as the page shows it. Unless that shows all, each pool is one thread, with the sums
 * of its members' figures and a name such as "worker-*". */
struct run_process run_shown(const struct page *page, const struct run_process *process);
void run_shown_free(struct run_process *shown);

/* ---- run_words.c ---- */

struct text run_process_name(const struct run_process *process);

/* With its id, if its name does not tell it from the others. */
struct text run_thread_name(const struct run_process *process, const struct run_thread *thread);

/* The program's own line, and the library's function if it was in one. */
struct text run_site_name(const struct run_site *site);

/* What is so of the first process, as it is shown, whatever its causes. Then the figures behind
 * one. */
void run_explain(struct page *page, const struct run_result *run, const struct run_process *shown);
void run_explain_cause(struct page *page, const struct run_process *shown,
                       const struct run_cause *cause);

/* ---- run_culprits.c ---- */

/* A function, or the garbage collector wherever it ran. */
struct culprit {
  const struct run_line *line; /* its entry that has the most waiting */
  bool shares_path,
      shares_name; /* with another, which is in another file, or is another function */
  double wait_s;
};

/* Heaviest first. */
struct culprits {
  struct culprit *at;
  size_t count;
  double wait_s;
};

/* It points into the run. */
struct run_blame {
  struct culprits holders, waiters;
  size_t processes;
  double wait_s; /* all that their threads waited */
};

/* Of every process with the same command as `process`. With `by_line`, a culprit is one line. */
struct run_blame run_blame_of(const struct run_result *run, const struct run_process *process,
                              bool by_line);
void run_blame_free(struct run_blame *blame);

/* "slow()", or "the garbage collector". */
struct text culprit_name(const struct culprit *culprit);

/* "views.py:26 in slow, calling render". */
struct text culprit_place(const struct culprit *culprit);

/* ---- run_blame.c ---- */

/* One sentence, on the command that decides the verdict; or nothing. */
void run_tell_culprits(struct page *page, const struct run_result *run);

/* Two tables for that command, and for each other that lost time. Returns whether there were any.
 */
bool run_list_culprits(struct page *page, const struct run_result *run);

/* ---- run_advice.c, run_periods.c, run_stalls.c, run_threads.c ---- */

/* For a cause of the first process: what would help, best first. */
void run_advise(struct page *page, const struct run_result *run, const struct run_cause *cause);

void run_compare_periods(struct page *page, const struct run_result *run);

/* Those over two intervals. The second draws the waiting over the run, with them marked. */
void run_list_stalls(struct page *page, const struct run_result *run);
void run_chart_history(struct page *page, const struct run_result *run);

void run_list_threads(struct page *page, const struct run_result *run,
                      const struct run_process *process);

#endif
