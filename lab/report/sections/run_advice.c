#include "lab/report/sections/run_advice.h"

#include "lab/report/sections/run_culprits.h"
#include "lab/report/sections/run_facts.h"

#include <string.h>

#define SHORT_INTERVAL_US 200
#define BUSY_SHARE 0.5    /* of a run; less, and the GIL was mostly free */
#define NOTABLE_SHARE 0.2 /* of the waiting caused */

/* What the advice rests on. */
struct situation {
  const json_t *process;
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
  if (facts->lends)
    page_text(page,
              "lend leaves such waits where a computing thread feeds the waiter without pause, "
              "through a lock or a queue, and where it has only just begun to compute.");
  else
    offer(&remedies, text_of("%s%s", facts->way_to_lend,
                             facts->is_whole ? ", which needs no change to the program" : "")
                         .s);
  if (field_number(facts->process, "interval_us") > SHORT_INTERVAL_US)
    offer(&remedies, facts->is_whole ? "a shorter interval, such as --interval 100us"
                                     : "a shorter interval, such as sys.setswitchinterval(0.0001)");
  offer(&remedies, own_process(facts).s);
  page_text(page, "What would help: %s.", remedies.s);
}

static void advise_on_long_holds(struct page *page, const struct situation *facts) {
  if (*field_text(facts->process, "reason"))
    page_text(page, "What would help: CPython 3.13 or later; from 3.12, a GIL of its own for that "
                    "interpreter; or a process for it. No interval or policy can, not even lend.");
  else
    page_text(page,
              "What would help: cut that call into smaller ones; or give it a process; or, if its "
              "C code is yours, release the GIL in it. No interval or policy can interrupt it.%s",
              facts->sees_collector ? ""
              : facts->has_where    ? " A garbage collection would look the same here."
              : facts->is_whole
                  ? " A garbage collection looks the same, and --where tells the two apart."
                  : " A garbage collection looks the same.");
}

static void advise_on_contention(struct page *page, const struct situation *facts) {
  const json_t *process = facts->process;
  if (run_lost_to_hand_overs(process))
    page_text(page, "What would help: %sfewer threads; or more processes. No interval can.",
              facts->lends ? ""
                           : text_of("%s, under which a thread keeps the GIL through such a "
                                     "release; or ",
                                     facts->way_to_lend)
                                 .s);
  else
    page_text(page,
              "What would help%s: more processes%s. One GIL runs one thread at a time, however it "
              "is handed over.",
              run_sum(process, "hold_s") < BUSY_SHARE * field_number(process, "elapsed_s")
                  ? " in its busy moments"
                  : "",
              run_is_free_threaded(process) ? "" : ", or a free-threaded build");
}

static void advise_on_collector(struct page *page, bool is_first) {
  page_text(page,
            "%s: call gc.freeze() once the long-lived objects are made, so that collections pass "
            "over them; or collect less often, with higher thresholds in gc.set_threshold() and no "
            "needless gc.collect(). No interval or policy can interrupt a collection.",
            is_first ? "What would help" : "For the garbage collector's part");
}

static struct situation assess(const json_t *run, const json_t *process) {
  struct run_blame blame = run_blame_of(run, process, false);
  struct situation facts = {process, run_had_lend(run), json_is_true(field_at(run, "where")),
                            run_is_whole(run), run_way_to_lend(run)};
  facts.sees_collector =
      blame.holders.count > 0 && strncmp(field_text(process, "python"), "3.6.", 4) != 0;
  for (const struct culprit *holder = blame.holders.at;
       holder < blame.holders.at + blame.holders.count; holder++) {
    double share = holder->wait_s / blame.holders.wait_s;
    if (holder->is_collector)
      facts.collector_share = share;
    else if (!*facts.culprit.s && culprit_is_own(holder) && share >= NOTABLE_SHARE)
      facts.culprit = culprit_name(holder);
  }
  run_blame_free(&blame);
  return facts;
}

/* Where the collector is behind long holds, the rest of the waiting is of another kind. */
void run_advise(struct page *page, const json_t *run, const json_t *process) {
  const struct situation facts = assess(run, process);
  const char *verdict = field_text(run, "verdict");
  bool is_long_holds = strcmp(verdict, "long-holds") == 0;
  double overdue = run_sum(process, "overdue_wait_s") / run_sum(process, "wait_s");
  bool collector_leads = facts.collector_share > (is_long_holds ? overdue : 1) / 2;
  if (collector_leads)
    advise_on_collector(page, true);
  if (collector_leads && facts.collector_share > (is_long_holds ? overdue : 1) - NOTABLE_SHARE)
    return;
  if (is_long_holds)
    advise_on_long_holds(page, &facts);
  else if (strcmp(verdict, "convoy") == 0)
    advise_on_convoy(page, &facts);
  else
    advise_on_contention(page, &facts);
  if (!collector_leads && facts.collector_share >= NOTABLE_SHARE)
    advise_on_collector(page, false);
}
