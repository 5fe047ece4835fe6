/* What would help a program. tests/bench/advice.py follows each setting that this names. */
#include "lab/report/sections/run_parts.h"

#define SHORT_INTERVAL_US 200
#define BUSY_SHARE 0.5       /* of a run; less, and the GIL was mostly free */
#define WORTH_A_SETTING 0.45 /* of the waiting; to cure less would not cut it by a third */
#define NOTABLE_SHARE 0.2    /* of the waiting caused */

/* What the advice rests on. */
struct situation {
  const struct run_process *process;
  bool lends;
  bool has_where;
  bool is_whole;
  const char *way_to_lend;
  bool sees_collector;
  double collector_share;
  struct text culprit; /* the chief one besides the collector, or empty */
};

static void offer(struct text *remedies, const char *remedy) {
  text_add(remedies, "; or ", "%s", remedy);
}

static struct text own_process(const struct situation *facts) {
  return text_of("a process of its own for %s",
                 *facts->culprit.s ? facts->culprit.s : "the computing");
}

static void advise_on_convoy(struct page *page, const struct situation *facts) {
  struct text remedies = NO_TEXT;
  if (facts->lends && says(facts->process->lend, "partly")) {
    page_text(page, "lend, which is the cure for that, is already on.");
    return;
  }
  if (facts->lends)
    page_text(page,
              "lend leaves such waits where a computing thread feeds the waiter without pause, "
              "through a lock or a queue, and where it has only just begun to compute.");
  else
    offer(&remedies, text_of("%s%s", facts->way_to_lend,
                             facts->is_whole ? ", which needs no change to the program" : "")
                         .s);
  if (facts->process->interval_us > SHORT_INTERVAL_US)
    offer(&remedies, facts->is_whole ? "a shorter interval, such as --interval 100us"
                                     : "a shorter interval, such as sys.setswitchinterval(0.0001)");
  offer(&remedies, own_process(facts).s);
  page_text(page, "What would help: %s.", remedies.s);
}

static void advise_on_long_holds(struct page *page, const struct situation *facts) {
  if (*facts->process->reason)
    page_text(page, "What would help: CPython 3.13 or later; from 3.12, a GIL of its own for that "
                    "interpreter; or a process for it. No interval or policy can, not even lend.");
  else
    page_text(
        page,
        "What would help: cut that call into smaller ones; or give it a process; or, if its "
        "C code is yours, release the GIL in it. No interval or policy can interrupt it, not even "
        "lend.%s",
        facts->sees_collector ? ""
        : facts->has_where
            ? " A garbage collection would look the same here."
            : " A garbage collection looks the same, and the lines of code tell the two apart.");
  if (run_sum(facts->process, FIGURE(late_wait_s)) >
      run_sum(facts->process, FIGURE(overdue_wait_s)))
    page_text(page, "Most of each wait came before the request. If that time went on many short "
                    "calls, and not on one, a policy could save it.");
}

static void advise_on_contention(struct page *page, const struct situation *facts,
                                 const char *lost_to) {
  const struct run_process *process = facts->process;
  if (says(lost_to, "hand-overs") && facts->lends)
    page_text(page, "What would help: fewer threads; or more processes. No interval can.");
  else if (says(lost_to, "hand-overs"))
    page_text(page,
              "What would help: %s, under which a thread keeps the GIL through such a release; or "
              "fewer threads; or more processes. No interval can. But threads that poll for each "
              "other's work, as with os.path.exists in a loop, would then take turns of half a "
              "millisecond.",
              facts->way_to_lend);
  else
    page_text(page,
              "What would help%s: more processes%s. One GIL runs one thread at a time, however it "
              "is handed over.",
              run_sum(process, FIGURE(hold_s)) < BUSY_SHARE * process->elapsed_s
                  ? " in its busy moments"
                  : "",
              process->free_threaded ? "" : ", or a free-threaded build");
}

static void advise_on_collector(struct page *page, bool is_first) {
  page_text(page,
            "%s: call gc.freeze() once the long-lived objects are made, so that collections pass "
            "over them; or collect less often, with higher thresholds in gc.set_threshold() and no "
            "needless gc.collect(). No interval or policy can interrupt a collection.",
            is_first ? "What would help" : "For the garbage collector's part");
}

static const char *way_to_lend(const struct run_result *run) {
  if (run_is_whole(run))
    return "--policy lend";
  if (says(run->source, "watch"))
    return "convoy.lend()";
  return run->processes.at->sampled
             ? "lend, by convoy.lend() or convoy run --policy lend"
             : "lend, by convoy lend PID on, the key l in convoy top, or convoy.lend()";
}

/* Its part of the waiting is then another cause's. */
static bool holds_long(const struct run_process *process, const struct run_code *code) {
  bool is_cause = false;
  FOR_EACH(cause, process->causes)
    is_cause |= says(cause->cause, "long-holds");
  FOR_EACH(stall, process->stalls)
    if (is_cause && !stall->gc && says(stall->cause, "long-holds") &&
        stall->code.line == code->line && says(stall->code.file, code->file))
      return true;
  return false;
}

static struct situation assess(const struct run_result *run) {
  const struct run_process *process = run->processes.at;
  struct run_blame blame = run_blame_of(run, process, false);
  struct situation facts = {process, run_had_lend(run) || process->lend_at_end, run->where,
                            run_is_whole(run), way_to_lend(run)};
  facts.sees_collector = blame.holders.count > 0 && strncmp(process->python, "3.6.", 4) != 0;
  for (const struct culprit *holder = blame.holders.at;
       holder < blame.holders.at + blame.holders.count; holder++) {
    double share = holder->wait_s / blame.holders.wait_s;
    if (holder->line->gc)
      facts.collector_share = share;
    else if (!*facts.culprit.s && holder->line->code.own && share >= NOTABLE_SHARE &&
             !holds_long(process, &holder->line->code))
      facts.culprit = culprit_name(holder);
  }
  run_blame_free(&blame);
  return facts;
}

/* Where the collector is behind long holds, the rest of the waiting is of another kind. */
void run_advise(struct page *page, const struct run_result *run, const struct run_cause *cause) {
  const struct run_process *process = run->processes.at;
  const struct situation facts = assess(run);
  bool is_long_holds = says(cause->cause, "long-holds");
  bool is_first = process->causes.count == 0 || cause == process->causes.at;
  double overdue = run_sum(process, FIGURE(overdue_wait_s)) / run_sum(process, FIGURE(wait_s));
  bool collector_leads =
      (is_first || is_long_holds) && facts.collector_share > (is_long_holds ? overdue : 1) / 2;
  double rest =
      is_first ? process->no_cpu_wait_s : run_sum(process, FIGURE(wait_s)) - cause->lost_s;
  if (!is_long_holds && cause->lost_s < WORTH_A_SETTING * (cause->lost_s + rest)) {
    page_text(page, "That is the smaller part of the waiting, so see to %s first.",
              is_first ? "the lack of CPU" : "the cause above");
    return;
  }
  if (collector_leads)
    advise_on_collector(page, true);
  if (collector_leads && facts.collector_share > (is_long_holds ? overdue : 1) - NOTABLE_SHARE)
    return;
  if (is_long_holds)
    advise_on_long_holds(page, &facts);
  else if (says(cause->cause, "convoy"))
    advise_on_convoy(page, &facts);
  else
    advise_on_contention(page, &facts, cause->lost_to);
  if (!collector_leads && process->causes.count < 2 && facts.collector_share >= NOTABLE_SHARE)
    advise_on_collector(page, false);
}
