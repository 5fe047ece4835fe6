/* The longest waits of a run. */
#include "lab/report/sections/run_parts.h"

#include "common/program.h"
#include "lab/report/charts/history.h"
#include "lab/result/table.h"

#include <stdlib.h>

#define TITLE "The longest waits"
#define SHOWN_STALLS 3
#define MARKED_STALLS 10

/* Those who waited behind one hold at the same time are told of once. */
struct episode {
  const struct run_process *process;
  const struct run_stall *stall; /* the longest */
  size_t others;
};

static bool is_of(const struct episode *episode, const struct run_stall *stall) {
  const struct run_stall *first = episode->stall;
  return stall->holder_tid == first->holder_tid && stall->at_s < first->at_s + first->wait_s &&
         first->at_s < stall->at_s + stall->wait_s;
}

static int by_wait(const void *left, const void *right) {
  double a = ((const struct episode *)left)->stall->wait_s;
  double b = ((const struct episode *)right)->stall->wait_s;
  return (a < b) - (a > b);
}

/* Longest first, and to be freed. */
static struct episode *list_episodes(const struct run_result *run, bool joins, size_t *count) {
  struct episode *episodes = must_allocate(1, sizeof *episodes);
  *count = 0;
  FOR_EACH(process, run->processes) {
    size_t first = *count;
    FOR_EACH(stall, process->stalls) {
      if (!(stall->wait_s > 2e-6 * process->interval_us) || *count - first == MARKED_STALLS)
        continue;
      size_t place = joins ? first : *count;
      while (place < *count && !is_of(&episodes[place], stall))
        place++;
      if (place < *count) {
        episodes[place].others++;
      } else {
        episodes = must_resize(episodes, ++*count, sizeof *episodes);
        episodes[place] = (struct episode){process, stall};
      }
    }
  }
  qsort(episodes, *count, sizeof *episodes, by_wait);
  return episodes;
}

static struct text name_of(const struct run_process *process, const char *name, double tid) {
  FOR_EACH(thread, process->threads)
    if (thread->tid == tid)
      return run_thread_name(process, thread);
  return tid > 0 ? text_of("thread %.0f", tid) : text_of("%s", *name ? name : "not identified");
}

static struct text waiter_of(const struct episode *episode) {
  return name_of(episode->process, episode->stall->waiter, episode->stall->waiter_tid);
}

static struct text holder_of(const struct episode *episode) {
  return name_of(episode->process, episode->stall->holder, episode->stall->holder_tid);
}

static struct text code_of(const struct run_stall *stall) {
  const struct run_code *code = &stall->code;
  return run_code_is_known(code)
             ? text_of("%s%s:%.0f in %s", stall->gc ? "garbage collector, at " : "", code->path,
                       code->line, function_label(code->function, code->qualname))
             : NO_TEXT;
}

static struct text in_words(const struct run_result *run, const struct episode *episode) {
  const struct run_stall *stall = episode->stall;
  return text_of(
      "%s, at %s (%s): \"%s\"%s waited behind \"%s\"%s%s%s%s.", format_seconds(stall->wait_s).s,
      format_seconds(stall->at_s).s, stall->cause, waiter_of(episode).s,
      episode->others > 0 ? text_of(" and %zu more", episode->others).s : "", holder_of(episode).s,
      run->processes.count > 1 && episode->process->pid > 0
          ? text_of(" in process %.0f", episode->process->pid).s
          : "",
      !run_code_is_known(&stall->code) ? "" : ", ",
      !run_code_is_known(&stall->code) ? ""
      : stall->gc                      ? "in the "
                                       : "at ",
      code_of(stall).s);
}

static void add_table(struct page *page, const struct episode *episodes, size_t count) {
  static const struct column columns[] = {
      {"wait_s", "Waited", "s"},  {"at_s", "At", "s"},          {"pid", "Process", "label"},
      {"cause", "Cause", "text"}, {"waiter", "Waiter", "text"}, {"holder", "Holder", "text"},
      {"code", "Code", "code"}};
  json_t *table = page_table(page, TITLE);
  for (size_t i = 0; i < COUNT_OF(columns); i++)
    table_add_column(table, columns[i].key, columns[i].heading, columns[i].format);
  for (const struct episode *episode = episodes; episode < episodes + count; episode++) {
    json_t *row = table_add_row(table);
    field_put_number(row, "wait_s", episode->stall->wait_s);
    field_put_number(row, "at_s", episode->stall->at_s);
    field_put_text(row, "pid",
                   episode->process->pid > 0 ? text_of("%.0f", episode->process->pid).s : "");
    field_put_text(row, "cause", episode->stall->cause);
    field_put_text(row, "waiter", waiter_of(episode).s);
    field_put_text(row, "holder", holder_of(episode).s);
    field_put_text(row, "code", code_of(episode->stall).s);
  }
}

/* The worst few are sentences, since a table of them is too wide for a terminal. */
void run_list_stalls(struct page *page, const struct run_result *run) {
  size_t count;
  struct episode *episodes = list_episodes(run, !page->shows_all, &count);
  if (count > 0 && page->shows_all)
    add_table(page, episodes, count);
  else if (count > 0)
    page_heading(page, TITLE);
  for (size_t i = 0; i < count && i < SHOWN_STALLS && !page->shows_all; i++)
    page_text(page, "%s", in_words(run, &episodes[i]).s);
  free(episodes);
}

void run_chart_history(struct page *page, const struct run_result *run) {
  struct history_event events[MARKED_STALLS];
  size_t count;
  struct episode *episodes = list_episodes(run, true, &count);
  count = count < MARKED_STALLS ? count : MARKED_STALLS;
  for (size_t i = 0; i < count; i++) {
    const struct run_stall *stall = episodes[i].stall;
    events[i] = (struct history_event){stall->at_s + stall->wait_s / 2,
                                       i < SHOWN_STALLS ? format_seconds(stall->wait_s) : NO_TEXT,
                                       in_words(run, &episodes[i])};
  }
  chart_history(page, &run->history, events, count);
  free(episodes);
}
