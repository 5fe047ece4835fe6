/* A run's figures, in words. */
#include "lab/report/sections/run_parts.h"

#include <math.h>

#define LEAST_NO_CPU_S 0.05

struct text run_process_name(const struct run_process *process) {
  const char *python = process->python;
  if (process->folded > 0)
    return text_of("%s further processes", format_count(process->folded).s);
  return text_of("Process %.0f (%s%s%s)", process->pid,
                 strcmp(python, "PyPy") == 0 ? "" : "CPython ", python,
                 process->free_threaded ? ", free-threaded" : "");
}

struct text run_thread_name(const struct run_process *process, const struct run_thread *thread) {
  if (thread->folded > 0)
    return text_of("%s %s", format_count(thread->folded).s, thread->name);
  if (thread->pooled > 0)
    return text_of("%s (%s)", thread->name, format_count((double)thread->pooled).s);
  FOR_EACH(other, process->threads)
    if (other != thread && other->pooled == 0 && says(other->name, thread->name))
      return thread->tid == process->pid ? text_of("%s main", thread->name)
                                         : text_of("%s %.0f", thread->name, thread->tid);
  return text_of("%s", thread->name);
}

/* The file's name, with its folder if the name says nothing. JSON has the whole path. */
static const char *path_end(const char *path) {
  const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
  if (strncmp(name, "__", 2) != 0)
    return name;
  const char *slash = name - path > 1 ? memrchr(path, '/', (size_t)(name - path - 1)) : NULL;
  return slash ? slash + 1 : path;
}

struct text run_site_name(const struct run_site *site) {
  const struct run_code *own =
      run_code_is_known(&site->called_from) ? &site->called_from : &site->code;
  return text_of("%s:%.0f in %s%s", path_end(own->file), own->line,
                 function_label(own->function, own->qualname),
                 own == &site->code ? "" : text_of(", calling %s", site->code.function).s);
}

/* NULL if it has no thread. */
static const struct run_thread *thread_with_most(const struct run_process *process, size_t figure) {
  const struct run_thread *best = NULL;
  FOR_EACH(thread, process->threads)
    if (!best || thread_figure(thread, figure) > thread_figure(best, figure))
      best = thread;
  return best;
}

static struct text quoted(const struct run_process *process, const struct run_thread *thread) {
  if (thread->folded > 0)
    return text_of("The group \"%s\"", run_thread_name(process, thread).s);
  if (thread->pooled > 0)
    return text_of("The %s threads \"%s\"", format_count((double)thread->pooled).s, thread->name);
  return text_of("\"%s\"", run_thread_name(process, thread).s);
}

/* The blame says it better, where the file has any. */
static void tell_line(struct page *page, const struct run_process *process,
                      const struct run_thread *thread, const char *verb, run_sites sites) {
  if (sites.count > 0 && !run_has_blame(process))
    page_text(page, "%s %s %s.", quoted(process, thread).s, verb, run_site_name(sites.at).s);
}

static void tell_holder(struct page *page, const struct run_process *process,
                        const struct run_thread *holder) {
  bool ran_on = holder->holds_at.count > 0 && !holder->holds_at.at->interrupted;
  tell_line(page, process, holder, ran_on ? "computes until" : "computes at", holder->holds_at);
}

static void tell_convoy(struct page *page, const struct run_process *process) {
  const struct run_thread *sufferer = thread_with_most(process, FIGURE(convoy_wait_s));
  const struct run_thread *holder = thread_with_most(process, FIGURE(hold_s));
  double lost = run_sum(process, FIGURE(convoy_wait_s));
  double waits = run_sum(process, FIGURE(convoy_waits));
  page_text(
      page,
      "Some threads need the GIL for just a moment, but have to wait out the switch interval, "
      "%s, to get it. That happened %s times, for %s each: %s over all threads, in a run of %s. %s "
      "lost most, %s of %s. %s held the GIL for %s of the run.",
      format_micros(process->interval_us).s, format_count(waits).s, format_seconds(lost / waits).s,
      format_seconds(lost).s, format_seconds(process->elapsed_s).s, quoted(process, sufferer).s,
      format_percent(sufferer->convoy_wait_s / sufferer->elapsed_s).s,
      sufferer->pooled > 0 ? "their lives" : "its life",
      holder == sufferer && holder->pooled > 0 ? "They also" : quoted(process, holder).s,
      format_percent(holder->hold_s / process->elapsed_s).s);
  tell_line(page, process, sufferer, "waits at", sufferer->waits_at);
  tell_holder(page, process, holder);
}

static void tell_of_lend(struct page *page, const struct run_process *process) {
  double waits = 0;
  double waited = 0;
  FOR_EACH(thread, process->threads) {
    bool is_io = says(thread->role, "io");
    waits += is_io ? thread->waits : 0;
    waited += is_io ? thread->wait_s : 0;
  }
  if (waits > 0 && process->interval_us > 0)
    page_text(page,
              "lend was on. Threads that do not compute waited %s for the GIL on average, "
              "under an interval of %s.",
              format_seconds(waited / waits).s, format_micros(process->interval_us).s);
  else
    page_text(page, "lend was on.");
}

static void tell_unheard(struct page *page, const struct run_process *process) {
  page_text(page,
            "Threads asked for the GIL and could not be heard: %s. That cost %s of waiting, in a "
            "run of %s.",
            process->reason, format_seconds(run_sum(process, FIGURE(unheard_wait_s))).s,
            format_seconds(process->elapsed_s).s);
}

static void tell_long_holds(struct page *page, const struct run_process *process, double lost_s) {
  if (*process->reason) {
    tell_unheard(page, process);
    return;
  }
  bool any_answered = run_sum(process, FIGURE(unanswered_s)) > 0;
  const struct run_thread *holder =
      thread_with_most(process, any_answered ? FIGURE(unanswered_s) : FIGURE(longest_hold_s));
  const struct run_thread *sufferer = thread_with_most(process, FIGURE(overdue_wait_s));
  /* A hold that began before the window, and has not ended, is nobody's. */
  bool is_known = any_answered || run_sum(process, FIGURE(hold_s)) > sufferer->overdue_wait_s / 2;
  page_text(page,
            "Threads asked for the GIL and its holder did not answer%s: %s of "
            "waiting in a run of %s.%s",
            process->holders.count > 0 && process->holders.at->gc ? "" : ", as in a long C call",
            format_seconds(lost_s).s, format_seconds(process->elapsed_s).s,
            is_known ? text_of(" %s held it for up to %s at a time.", quoted(process, holder).s,
                               format_seconds(holder->longest_hold_s).s)
                           .s
                     : "");
  run_sites longest = {holder->holds_at.at, holder->holds_at.count > 0};
  for (size_t i = 1; i < holder->holds_at.count; i++)
    if (holder->holds_at.at[i].longest_hold_s > longest.at->longest_hold_s)
      longest.at = &holder->holds_at.at[i];
  tell_line(page, process, holder, "holds on at or just before", longest);
  tell_line(page, process, sufferer, "waits at", sufferer->waits_at);
}

static void tell_hand_overs(struct page *page, const struct run_process *process) {
  const struct run_thread *sufferer = thread_with_most(process, FIGURE(hand_over_wait_s));
  page_text(
      page,
      "The time goes in hand-overs, and not in turns. Threads release the GIL for a few "
      "microseconds, as sqlite3 does for each row, and another thread is woken to take it. "
      "That happened %s times in a run of %s, once for every %s of work, and they waited %s "
      "in all. Together they may well be slower than one thread.",
      format_count(run_sum(process, FIGURE(hand_overs))).s, format_seconds(process->elapsed_s).s,
      format_seconds(run_sum(process, FIGURE(hold_s)) / run_sum(process, FIGURE(hand_overs))).s,
      format_seconds(run_sum(process, FIGURE(wait_s))).s);
  tell_line(page, process, sufferer, "waits at", sufferer->waits_at);
}

static void tell_turns(struct page *page, const struct run_process *process, double lost_s) {
  double life = process->elapsed_s;
  double held = fmin(run_sum(process, FIGURE(hold_s)) / life, 1);
  page_text(page,
            "%s threads with work to do take turns at the GIL. It was held for %s "
            "of a run of %s, and they waited %s for it in all.",
            says(process->verdict, "convoy") ? "Besides that,"
            : says(process->lend, "partly")  ? "Taken as a whole,"
                                             : "This is no convoy:",
            format_percent(held).s, format_seconds(life).s, format_seconds(lost_s).s);
  tell_holder(page, process, thread_with_most(process, FIGURE(hold_s)));
}

static void tell_none(struct page *page, const struct run_process *process, bool lacked_cpu) {
  struct text life = format_seconds(process->elapsed_s);
  if (run_gil_stayed_off(process))
    page_text(page,
              "This is a free-threaded build, and its GIL stayed off through a run of %s. Its "
              "threads run side by side, so there is no convoy to cure.",
              life.s);
  else if (run_sum(process, FIGURE(waits)) > 0)
    page_text(
        page, "%s for the GIL cost little: %s in all, in a run of %s.",
        lacked_cpu ? "Other waiting" : "Waiting",
        format_seconds(run_sum(process, FIGURE(wait_s)) - (lacked_cpu ? process->no_cpu_wait_s : 0))
            .s,
        life.s);
  else
    page_text(page, "No thread waited for the GIL, in a run of %s.", life.s);
  if (run_sum(process, FIGURE(convoy_waits)) > 1)
    page_text(page, "%s waits did sit out the switch interval, so more load may bring a convoy.",
              format_count(run_sum(process, FIGURE(convoy_waits))).s);
}

void run_explain(struct page *page, const struct run_result *run, const struct run_process *shown) {
  bool lacked_cpu =
      shown->no_cpu_wait_s >= fmax(LEAST_NO_CPU_S, run_sum(shown, FIGURE(wait_s)) / 10);
  if (run_had_lend(run) && !run_gil_stayed_off(shown))
    tell_of_lend(page, run->processes.at);
  if (says(shown->lend, "partly"))
    page_text(page, "lend was on for a part of the time%s. %s",
              shown->lend_at_end ? ", and at the end" : "",
              run->periods.count > 0
                  ? "The verdict is of all of it, and a table below compares the two."
                  : "These figures are of all of it.");
  if (lacked_cpu)
    page_text(
        page,
        "Threads waited %s while the holder, or the whole process, had no CPU, as on a busy "
        "machine or under a CPU quota. That is no fault of the code, and only more CPU would help.",
        format_seconds(shown->no_cpu_wait_s).s);
  if (says(run->verdict, "none"))
    tell_none(page, shown, lacked_cpu);
}

void run_explain_cause(struct page *page, const struct run_process *shown,
                       const struct run_cause *cause) {
  if (shown->threads.count == 0)
    return;
  if (says(cause->cause, "convoy"))
    tell_convoy(page, shown);
  else if (says(cause->cause, "long-holds"))
    tell_long_holds(page, shown, cause->lost_s);
  else if (says(cause->lost_to, "hand-overs"))
    tell_hand_overs(page, shown);
  else
    tell_turns(page, shown, cause->lost_s);
}
