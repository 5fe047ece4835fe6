#include "lab/report/sections/run_words.h"

#include "common/units.h"
#include "lab/report/sections/run_facts.h"

#include <math.h>
#include <string.h>

struct text run_process_name(const json_t *process) {
  const char *python = field_text(process, "python");
  if (field_number(process, "folded") > 0)
    return text_of("%s further processes", format_count(field_number(process, "folded")).s);
  return text_of("Process %.0f (%s%s%s)", field_number(process, "pid"),
                 strcmp(python, "PyPy") == 0 ? "" : "CPython ", python,
                 run_is_free_threaded(process) ? ", free-threaded" : "");
}

struct text run_thread_name(const json_t *process, const json_t *thread) {
  const char *name = field_text(thread, "name");
  if (field_number(thread, "folded") > 0)
    return text_of("%s %s", format_count(field_number(thread, "folded")).s, name);
  if (field_number(thread, "pooled") > 0)
    return text_of("%s (%s)", name, format_count(field_number(thread, "pooled")).s);
  size_t i;
  const json_t *other;
  json_array_foreach(field_at(process, "threads"), i, other) {
    if (other == thread || field_at(other, "pooled") ||
        strcmp(field_text(other, "name"), name) != 0)
      continue;
    double tid = field_number(thread, "tid");
    return tid == field_number(process, "pid") ? text_of("%s main", name)
                                               : text_of("%s %.0f", name, tid);
  }
  return text_of("%s", name);
}

/* The file's name, with its folder if the name says nothing. JSON has the whole path. */
static const char *path_end(const char *path) {
  const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
  if (strncmp(name, "__", 2) != 0)
    return name;
  const char *slash = name - path > 1 ? memrchr(path, '/', (size_t)(name - path - 1)) : NULL;
  return slash ? slash + 1 : path;
}

struct text run_site_name(const json_t *site) {
  const json_t *caller = field_at(site, "called_from");
  const json_t *own = json_is_object(caller) ? caller : site;
  return text_of("%s:%.0f in %s%s", path_end(field_text(own, "file")), field_number(own, "line"),
                 field_text(own, "function"),
                 own == site ? "" : text_of(", calling %s", field_text(site, "function")).s);
}

static const json_t *thread_with_most(const json_t *process, const char *field) {
  const json_t *best = NULL;
  size_t i;
  const json_t *thread;
  json_array_foreach(field_at(process, "threads"), i, thread) {
    if (!best || field_number(thread, field) > field_number(best, field))
      best = thread;
  }
  return best;
}

static struct text duration(double seconds) {
  return format_duration(seconds * 1e9);
}

static struct text quoted(const json_t *process, const json_t *thread) {
  if (field_number(thread, "folded") > 0)
    return text_of("The group \"%s\"", run_thread_name(process, thread).s);
  if (field_number(thread, "pooled") > 0)
    return text_of("The %s threads \"%s\"", format_count(field_number(thread, "pooled")).s,
                   field_text(thread, "name"));
  return text_of("\"%s\"", run_thread_name(process, thread).s);
}

/* The blame says it better, where the file has any. */
static void tell_line(struct page *page, const json_t *process, const json_t *thread,
                      const char *verb, const json_t *site) {
  if (site && !run_has_blame(process))
    page_text(page, "%s %s %s.", quoted(process, thread).s, verb, run_site_name(site).s);
}

static const json_t *first_site(const json_t *thread, const char *list) {
  return json_array_get(field_at(thread, list), 0);
}

static void tell_holder(struct page *page, const json_t *process, const json_t *holder) {
  const json_t *site = first_site(holder, "holds_at");
  tell_line(page, process, holder,
            json_is_true(field_at(site, "interrupted")) ? "computes at" : "computes until", site);
}

static void tell_convoy(struct page *page, const json_t *process) {
  const json_t *sufferer = thread_with_most(process, "convoy_wait_s");
  const json_t *holder = thread_with_most(process, "hold_s");
  double lost = run_sum(process, "convoy_wait_s");
  double waits = run_sum(process, "convoy_waits");
  page_text(
      page,
      "Some threads need the GIL for just a moment, but have to wait out the switch interval, "
      "%s, to get it. That happened %s times, for %s each: %s over all threads, in a run of %s. %s "
      "lost most, %s of %s. %s held the GIL for %s of the run.",
      format_micros(field_number(process, "interval_us")).s, format_count(waits).s,
      duration(lost / waits).s, duration(lost).s, duration(field_number(process, "elapsed_s")).s,
      quoted(process, sufferer).s,
      format_percent(field_number(sufferer, "convoy_wait_s") / field_number(sufferer, "elapsed_s"))
          .s,
      field_at(sufferer, "pooled") ? "their lives" : "its life",
      holder == sufferer && field_at(holder, "pooled") ? "They also" : quoted(process, holder).s,
      format_percent(field_number(holder, "hold_s") / field_number(process, "elapsed_s")).s);
  tell_line(page, process, sufferer, "waits at", first_site(sufferer, "waits_at"));
  tell_holder(page, process, holder);
}

static void tell_of_lend(struct page *page, const json_t *process) {
  double waits = 0;
  double waited = 0;
  size_t i;
  const json_t *thread;
  json_array_foreach(field_at(process, "threads"), i, thread) {
    bool is_io = strcmp(field_text(thread, "role"), "io") == 0;
    waits += is_io ? field_number(thread, "waits") : 0;
    waited += is_io ? field_number(thread, "wait_s") : 0;
  }
  if (waits > 0 && field_number(process, "interval_us") > 0)
    page_text(page,
              "lend was on. Threads that do not compute waited %s for the GIL on average, "
              "under an interval of %s.",
              duration(waited / waits).s, format_micros(field_number(process, "interval_us")).s);
  else
    page_text(page, "lend was on.");
}

static void tell_unheard(struct page *page, const json_t *process) {
  page_text(page,
            "Threads asked for the GIL and could not be heard: %s. That cost %s of waiting, in a "
            "run of %s.",
            field_text(process, "reason"), duration(run_sum(process, "unheard_wait_s")).s,
            duration(field_number(process, "elapsed_s")).s);
}

static void tell_long_holds(struct page *page, const json_t *process) {
  if (*field_text(process, "reason")) {
    tell_unheard(page, process);
    return;
  }
  bool any_answered = run_sum(process, "unanswered_s") > 0;
  const json_t *holder =
      thread_with_most(process, any_answered ? "unanswered_s" : "longest_hold_s");
  const json_t *sufferer = thread_with_most(process, "overdue_wait_s");
  /* A hold that began before the window, and has not ended, is nobody's. */
  bool is_known =
      any_answered || run_sum(process, "hold_s") > field_number(sufferer, "overdue_wait_s") / 2;
  page_text(page,
            "Threads asked for the GIL and its holder did not answer%s: %s of "
            "waiting in a run of %s.%s",
            json_is_true(field_at(json_array_get(field_at(process, "holders"), 0), "gc"))
                ? ""
                : ", as in a long C call",
            duration(run_sum(process, "overdue_wait_s")).s,
            duration(field_number(process, "elapsed_s")).s,
            is_known ? text_of(" %s held it for up to %s at a time.", quoted(process, holder).s,
                               duration(field_number(holder, "longest_hold_s")).s)
                           .s
                     : "");
  const json_t *longest = NULL;
  size_t i;
  const json_t *site;
  json_array_foreach(field_at(holder, "holds_at"), i, site) {
    if (!longest || field_number(site, "longest_hold_s") > field_number(longest, "longest_hold_s"))
      longest = site;
  }
  tell_line(page, process, holder, "holds on at or just before", longest);
  tell_line(page, process, sufferer, "waits at", first_site(sufferer, "waits_at"));
}

static void tell_hand_overs(struct page *page, const json_t *process) {
  const json_t *sufferer = thread_with_most(process, "hand_over_wait_s");
  page_text(page,
            "The time goes in hand-overs, and not in turns. Threads release the GIL for a few "
            "microseconds, as sqlite3 does for each row, and another thread is woken to take it. "
            "That happened %s times in a run of %s, once for every %s of work, and they waited %s "
            "in all. Together they may well be slower than one thread.",
            format_count(run_sum(process, "hand_overs")).s,
            duration(field_number(process, "elapsed_s")).s,
            duration(run_sum(process, "hold_s") / run_sum(process, "hand_overs")).s,
            duration(run_sum(process, "wait_s")).s);
  tell_line(page, process, sufferer, "waits at", first_site(sufferer, "waits_at"));
}

static void tell_contention(struct page *page, const json_t *process) {
  if (run_lost_to_hand_overs(process)) {
    tell_hand_overs(page, process);
    return;
  }
  double life = field_number(process, "elapsed_s");
  double held = fmin(run_sum(process, "hold_s") / life, 1);
  page_text(page,
            "This is no convoy: threads with work to do take turns at the GIL. It was held for %s "
            "of a run of %s, and they waited %s for it in all.",
            format_percent(held).s, duration(life).s, duration(run_sum(process, "wait_s")).s);
  tell_holder(page, process, thread_with_most(process, "hold_s"));
}

static void tell_none(struct page *page, const json_t *process) {
  struct text life = duration(field_number(process, "elapsed_s"));
  if (run_gil_stayed_off(process))
    page_text(page,
              "This is a free-threaded build, and its GIL stayed off through a run of %s. Its "
              "threads run side by side, so there is no convoy to cure.",
              life.s);
  else if (run_sum(process, "waits") > 0)
    page_text(page, "Waiting for the GIL cost little: %s in all, in a run of %s.",
              duration(run_sum(process, "wait_s")).s, life.s);
  else
    page_text(page, "No thread waited for the GIL, in a run of %s.", life.s);
  if (run_sum(process, "convoy_waits") > 1)
    page_text(page, "%s waits did sit out the switch interval, so more load may bring a convoy.",
              format_count(run_sum(process, "convoy_waits")).s);
}

static void tell_unobserved(struct page *page, const json_t *run, const json_t *process) {
  if (json_is_string(field_at(process, "reason")))
    page_text(page, "%s was not watched: %s.", run_process_name(process).s,
              field_text(process, "reason"));
  else
    page_text(page, "Not watched: %s.", field_text(run, "reason"));
  page_text(page, "This does not say that there is no problem.");
}

bool run_explain(struct page *page, const json_t *run, const json_t *process) {
  static const struct {
    const char *verdict;
    void (*tell)(struct page *, const json_t *process);
  } tellers[] = {{"convoy", tell_convoy},
                 {"long-holds", tell_long_holds},
                 {"contention", tell_contention},
                 {"none", tell_none}};
  const char *verdict = field_text(run, "verdict");
  for (size_t i = 0; i < COUNT_OF(tellers); i++) {
    if (strcmp(verdict, tellers[i].verdict) != 0)
      continue;
    if (run_had_lend(run) && !run_gil_stayed_off(process))
      tell_of_lend(page, json_array_get(field_at(run, "processes"), 0));
    if (strcmp(field_text(process, "lend"), "partly") == 0)
      page_text(page, "lend was on for a part of the time, and these figures are of all of it.");
    tellers[i].tell(page, process);
    return tellers[i].tell != tell_none;
  }
  if (strcmp(verdict, "unobserved") == 0)
    tell_unobserved(page, run, process);
  return false;
}
