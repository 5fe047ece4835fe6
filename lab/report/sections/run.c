#include "lab/report/sections/run.h"

#include "common/fallback.h"
#include "common/units.h"
#include "lab/report/charts/flame.h"
#include "lab/report/charts/history.h"
#include "lab/report/sections/run_advice.h"
#include "lab/report/sections/run_blame.h"
#include "lab/report/sections/run_facts.h"
#include "lab/report/sections/run_threads.h"
#include "lab/report/sections/run_words.h"
#include "lab/result/table.h"

#include <signal.h>
#include <string.h>

#define SHOWN_PROCESSES 8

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

static void tell_of_sampling(struct page *page, const json_t *processes) {
  size_t count = 0;
  const json_t *closed = NULL;
  for (size_t i = json_array_size(processes); i-- > 0;) {
    const json_t *process = json_array_get(processes, i);
    count += run_is_sampled(process);
    closed = *field_text(process, "sampled_because") ? process : closed;
  }
  if (count > 0)
    page_text(
        page,
        "%s sampled from outside, so those figures are estimates, and brief holds are missed. %s",
        count < json_array_size(processes) ? "Some of the processes were"
        : count > 1                        ? "The processes were"
                                           : "The process was",
        closed ? text_of("Process %.0f gives no exact ones: %s.", field_number(closed, "pid"),
                         field_text(closed, "sampled_because"))
                     .s
               : "They are exact in a process that has the probe.");
}

static void tell_of_signal(struct page *page, const json_t *run) {
  double number = field_number(run, "signal");
  if (!(number > 0 && number < NSIG))
    return;
  int signo = (int)number;
  struct text name =
      signal_name(signo) ? text_of("SIG%s", signal_name(signo)) : text_of("signal %d", signo);
  bool crashed =
      signo == SIGSEGV || signo == SIGBUS || signo == SIGILL || signo == SIGFPE || signo == SIGABRT;
  page_heading(page, text_of("The command was killed by %s (%s)", name.s, strsignal(signo)).s);
  page_text(page, "What follows covers its run until then.%s",
            crashed ? " If it does not crash without convoy, the fault may be the probe's." : "");
}

static void tell_verdict(struct page *page, const json_t *run) {
  json_t *process = run_process_as_shown(page, json_array_get(field_at(run, "processes"), 0));
  page_heading(page, text_of("Verdict: %s", field_text(run, "verdict")).s);
  run_tell_culprits(page, run);
  if (page->medium != MEDIUM_DATA && run_list_culprits(page, run))
    page_heading(page, field_number(json_array_get(field_at(run, "processes"), 1), "lost_s") > 0
                           ? "Why, in the process that lost most, and what to do"
                           : "Why, and what to do");
  if (run_explain(page, run, process)) {
    run_advise(page, run, process);
    if (run_is_free_threaded(process))
      page_text(page, "This is a free-threaded build, but its GIL was on: by PYTHON_GIL=1, during "
                      "an import, or for an extension that Python named in a warning. With the GIL "
                      "off, none of this waiting remains.");
    if (!json_is_true(field_at(run, "where")))
      page_text(page, "To see which code is to blame, %s --where.",
                run_is_whole(run) ? "add" : "start the program with convoy run");
  }
  json_decref(process);
}

static void list_processes(struct page *page, const json_t *run) {
  const json_t *processes = field_at(run, "processes");
  const json_t *first = json_array_get(processes, 0);
  size_t count = json_array_size(processes);
  if (count == 1 &&
      (run_gil_stayed_off(first) || (strcmp(field_text(run, "verdict"), "unobserved") == 0 &&
                                     json_array_size(field_at(first, "threads")) == 0)))
    return; /* the verdict has given the reason */
  size_t shown = 0;
  size_t unharmed = 0;
  for (size_t i = 0; i < count; i++) {
    const json_t *process = json_array_get(processes, i);
    if (!page->shows_all && i > 0 && strcmp(field_text(process, "verdict"), "none") == 0) {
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

void section_run(struct page *page, const json_t *run) {
  tell_of_signal(page, run);
  tell_verdict(page, run);
  tell_of_sampling(page, field_at(run, "processes"));
  if (run_is_whole(run))
    tell_of_survivors(page, field_at(run, "processes"));
  tell_misses(page, run);
  /* A picture is of one kind of figure, and a trace is given for its timeline. */
  if (page->medium == MEDIUM_PAGE || (page->medium == MEDIUM_PICTURE && page->input_count == 1))
    chart_history(page, run);
  if (page->medium == MEDIUM_PAGE || page->medium == MEDIUM_STACKS)
    chart_flames(page, run);
  list_processes(page, run);
  if (page->medium == MEDIUM_DATA) /* last, for readers that count on the threads being first */
    run_list_culprits(page, run);
}
