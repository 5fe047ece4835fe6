#include "lab/report/sections/run.h"

#include "common/fallback.h"
#include "lab/report/charts/flame.h"
#include "lab/report/sections/run_parts.h"
#include "lab/result/table.h"

#include <signal.h>

#define SHOWN_PROCESSES 8

static void tell_misses(struct page *page, const struct run_result *run) {
  for (const struct member *what = run_miss_members; what->name; what++) {
    double count = *(const double *)(const void *)((const char *)&run->missed + what->offset);
    if (count > 0)
      page_text(page, "Past the limit for %s, and so left out: %s.", what->name,
                format_count(count).s);
  }
}

static void tell_of_survivors(struct page *page, const struct run_result *run) {
  size_t count = 0;
  FOR_EACH(process, run->processes)
    count += process->still_running;
  if (count > 0 && run_is_whole(run))
    page_text(page,
              "%zu process%s still running when the command ended, and the verdict says nothing of "
              "what came after. Run a daemon in the foreground.",
              count, count == 1 ? " was" : "es were");
}

static void tell_of_sampling(struct page *page, const struct run_result *run) {
  size_t count = 0;
  const struct run_process *closed = NULL;
  FOR_EACH(process, run->processes) {
    count += process->sampled;
    closed = !closed && *process->sampled_because ? process : closed;
  }
  if (count > 0)
    page_text(
        page,
        "%s sampled from outside, so those figures are estimates, and brief holds are missed. %s",
        count < run->processes.count ? "Some of the processes were"
        : count > 1                  ? "The processes were"
                                     : "The process was",
        closed
            ? text_of("Process %.0f gives no exact ones: %s.", closed->pid, closed->sampled_because)
                  .s
            : "They are exact in a process that has the probe.");
}

static void tell_of_lines(struct page *page, const struct run_result *run, bool has_culprits) {
  FOR_EACH(process, run->processes) {
    if (*process->no_lines_because && process->threads.count > 0) {
      page_text(page, "No lines for process %.0f: %s.", process->pid, process->no_lines_because);
      return;
    }
  }
  if (!has_culprits && run->processes.count > 0 && run_has_blame(run->processes.at) &&
      !says(run->verdict, "unobserved"))
    page_text(
        page,
        "No code is named, since no sample found a thread waiting for the main interpreter's GIL.");
}

static void tell_of_signal(struct page *page, const struct run_result *run) {
  if (!(run->signal > 0 && run->signal < NSIG))
    return;
  int signo = (int)run->signal;
  struct text name =
      signal_name(signo) ? text_of("SIG%s", signal_name(signo)) : text_of("signal %d", signo);
  bool crashed =
      signo == SIGSEGV || signo == SIGBUS || signo == SIGILL || signo == SIGFPE || signo == SIGABRT;
  page_heading(page, text_of("The command was killed by %s (%s)", name.s, strsignal(signo)).s);
  page_text(page, "What follows covers its run until then.%s",
            crashed ? " If it does not crash without convoy, the fault may be the probe's." : "");
}

/* An earlier release gave only the verdict. */
static void tell_causes(struct page *page, const struct run_result *run,
                        const struct run_process *first) {
  const struct run_cause only = {run->verdict, first->lost_to, first->lost_s};
  for (size_t i = 0; i == 0 || i < first->causes.count; i++) {
    const struct run_cause *cause = first->causes.count > 0 ? &first->causes.at[i] : &only;
    if (i > 0)
      page_heading(page, text_of("A further cause: %s", cause->cause).s);
    run_explain_cause(page, first, cause);
    run_advise(page, run, cause);
  }
  if (first->free_threaded)
    page_text(page, "This is a free-threaded build, but its GIL was on: by PYTHON_GIL=1, during "
                    "an import, or for an extension that Python named in a warning. With the GIL "
                    "off, none of this waiting remains.");
  if (!run->where)
    page_text(page, "To see which code is to blame, %s.",
              says(run->source, "watch") ? "use convoy.watch(where=True)" : "add --where");
}

static void tell_unobserved(struct page *page, const struct run_result *run) {
  if (run->processes.count > 0 && *run->processes.at->reason)
    page_text(page, "%s was not watched: %s.", run_process_name(run->processes.at).s,
              run->processes.at->reason);
  else
    page_text(page, "Not watched: %s.", run->reason);
  page_text(page, "This does not say that there is no problem.");
}

/* What cost little comes after the words that say so. */
static void tell_verdict(struct page *page, const struct run_result *run) {
  bool shows_tables = page->medium != MEDIUM_DATA;
  bool has_culprits = !shows_tables;
  page_heading(page, text_of("Verdict: %s", run->verdict).s);
  if (says(run->verdict, "unobserved") || run->processes.count == 0) {
    tell_unobserved(page, run);
    return;
  }
  struct run_process first = run_shown(page, run->processes.at);
  bool has_lost = !says(run->verdict, "none");
  if (has_lost) {
    run_tell_culprits(page, run);
    if (shows_tables && (has_culprits = run_list_culprits(page, run)))
      page_heading(page, run->processes.count > 1 && run->processes.at[1].lost_s > 0
                             ? "Why, in the process that lost most, and what to do"
                             : "Why, and what to do");
  }
  run_explain(page, run, &first);
  if (has_lost)
    tell_causes(page, run, &first);
  run_shown_free(&first);
  tell_of_sampling(page, run);
  if (!has_lost && shows_tables)
    has_culprits = run_list_culprits(page, run);
  tell_of_lines(page, run, has_culprits);
}

static void list_processes(struct page *page, const struct run_result *run) {
  const struct run_process *first = run->processes.at;
  size_t count = run->processes.count;
  if (count == 1 && (run_gil_stayed_off(first) ||
                     (says(run->verdict, "unobserved") && first->threads.count == 0)))
    return; /* the verdict has given the reason */
  size_t shown = 0;
  size_t unharmed = 0;
  FOR_EACH(process, run->processes) {
    if (!page->shows_all && process != first && says(process->verdict, "none")) {
      unharmed++;
    } else if (page->shows_all || shown < SHOWN_PROCESSES) {
      run_list_threads(page, run, process);
      shown++;
    }
  }
  if (count == shown)
    return;
  struct text note =
      text_of("Left out: %zu process%s that lost %s. --all lists everything.", count - shown,
              count - shown > 1 ? "es" : "", count - shown > unharmed ? "less" : "nothing");
  json_t *table =
      field_at(json_array_get(page->blocks, json_array_size(page->blocks) - 1), "table");
  if (table)
    table_add_note(table, "%s", note.s);
  else
    page_text(page, "%s", note.s);
}

void section_run(struct page *page, const json_t *document) {
  struct run_result run;
  record_read(run_result_members, &run, document);
  tell_of_signal(page, &run);
  tell_verdict(page, &run);
  if (says(run.verdict, "unobserved"))
    tell_of_sampling(page, &run);
  tell_of_survivors(page, &run);
  tell_misses(page, &run);
  if (page->medium != MEDIUM_DATA) {
    run_compare_periods(page, &run);
    run_list_stalls(page, &run);
  }
  /* A picture is of one kind of figure, and a trace is given for its timeline. */
  if (page->medium == MEDIUM_PAGE || (page->medium == MEDIUM_PICTURE && page->input_count == 1))
    run_chart_history(page, &run);
  if (page->medium == MEDIUM_PAGE || page->medium == MEDIUM_STACKS)
    chart_flames(page, &run);
  list_processes(page, &run);
  if (page->medium == MEDIUM_DATA) { /* last, for readers that count on the threads being first */
    run_list_culprits(page, &run);
    run_list_stalls(page, &run);
    run_compare_periods(page, &run);
  }
  record_free(run_result_members, &run);
}
