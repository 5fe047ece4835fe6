#include "lab/report/sections/advice.h"

#include "common/units.h"
#include "lab/report/sections/apply_line.h"

#include <math.h>

#define MAX_LINES 12
#define NOTABLE_LEAD 1.2
#define HANDLER_RELEASES                                                                           \
  0.5 /* a request: computing threads that release this often may serve it                         \
       */

struct telling {
  const struct answer *answer;
  struct advice advice;
  axis_set setting; /* what tells the alternatives apart */
};

static struct text name_of(const struct telling *telling, const struct cell *cell) {
  return cell_describe(cell, telling->setting);
}

static struct text work_of(const struct telling *telling, const struct cell *cell) {
  if (!telling->advice.most_work)
    return text_of("an unknown share of the work");
  if (cell == telling->advice.most_work && !telling->advice.runner_up)
    return text_of("the most work");
  struct spread kept = advice_work_kept(&telling->advice, cell);
  return text_of("%s of %s%s", format_percent(kept.median).s,
                 cell->beside ? text_of("the RPS of %s", cell->beside).s : "the work",
                 answer_interval(kept, format_percent).s);
}

static struct text gain_of(const struct telling *telling, const struct cell *cell) {
  const struct cell *base = telling->advice.base;
  if (cell_has_flag(base, CELL_BEHIND)) /* a ratio to a backlog would depend on the run's length */
    return text_of("%s, where %s falls behind", answer_speed(cell).s, name_of(telling, base).s);
  return text_of("%s, %s %s %s", answer_speed(cell).s,
                 format_ratio(contrast_speed(cell, base).median).s,
                 cell_has_rate(cell) ? "as fast as" : "that of", name_of(telling, base).s);
}

static struct text verdict_of(const struct telling *telling) {
  const struct advice *advice = &telling->advice;
  struct text base = name_of(telling, advice->base);
  if (advice->choice)
    return text_of("choose %s, for %s, with %s.", name_of(telling, advice->choice).s,
                   gain_of(telling, advice->choice).s, work_of(telling, advice->choice).s);
  if (advice->obstacle != VERDICT_UNCLEAR)
    return text_of("no conclusion; %s.", answer_obstacle(telling->answer, advice->obstacle).s);
  if (advice->some_behind && !advice->maybe && !advice->costly)
    return text_of("no faster setting keeps up with the rate.");
  if (advice->some_behind)
    return text_of("no faster setting that keeps up with the rate is sure to keep that much work.");
  if (!advice->maybe && !advice->costly && !advice->failed)
    return text_of("no setting is clearly faster than %s.", base.s);
  return text_of("no setting is both clearly faster than %s and sure to keep that much work.",
                 base.s);
}

static const struct cell *favourite(const struct advice *advice) {
  return advice->choice ? advice->choice : advice->maybe ? advice->maybe : advice->costly;
}

static void tell_alternatives(const struct telling *telling, struct text *words) {
  const struct advice *advice = &telling->advice;
  if (advice->rival)
    text_add(words, " ", "%s (%s) may be as good.", name_of(telling, advice->rival).s,
             answer_speed(advice->rival).s);
  if (advice->maybe)
    text_add(words, " ", "%s gives %s with %s; more --runs would tell if that is enough.",
             name_of(telling, advice->maybe).s, answer_speed(advice->maybe).s,
             work_of(telling, advice->maybe).s);
  if (advice->costly)
    text_add(words, " ", "%s gives %s, but with %s: --keep-work %.0f%% would allow it.",
             name_of(telling, advice->costly).s, gain_of(telling, advice->costly).s,
             work_of(telling, advice->costly).s,
             floor(100 * fmax(advice_work_kept(advice, advice->costly).ci_low, 0)));
  if (advice->costly && (advice->base->own_workload || advice->base->beside) &&
      !cell_has_rate(advice->base))
    text_add(words, " ", "That is the price at full load; --rate gives it at yours.");
  if (!favourite(advice) && advice->leader &&
      contrast_speed(advice->leader, advice->base).median > NOTABLE_LEAD)
    text_add(words, " ",
             "%s leads, with %s, but within the noise; a sweep with more --runs may tell.",
             name_of(telling, advice->leader).s, answer_speed(advice->leader).s);
}

static void tell_doubts(const struct telling *telling, struct text *words) {
  const struct advice *advice = &telling->advice;
  const struct cell *best = favourite(advice) ? favourite(advice) : advice->leader;
  if (advice->failed)
    text_add(words, " ", "%s failed in some run, and is left out.",
             name_of(telling, advice->failed).s);
  if (cell_has_flag(best ? best : advice->base, CELL_BEHIND) &&
      cell_has_flag(advice->base, CELL_BEHIND))
    text_add(words, " ", "These latencies are backlogs: lower --rate.");
  if (advice->base->own_workload && advice->base->probe && !advice->most_work)
    text_add(words, " ", "In most runs the probe saw no thread that computes.");
  else if (advice->base->beside && !advice->most_work)
    text_add(words, " ", "In most runs %s gave no reply; raise --duration.", advice->base->beside);
  else if (favourite(advice) && best->measures.spinner_releases_per_request >= HANDLER_RELEASES)
    text_add(words, " ",
             "The threads that compute may include the request handlers, which would hide a part "
             "of the price.");
}

/* Only the probe can apply a setting to a program that is not ours. */
static void tell_how(const struct telling *telling) {
  const struct advice *advice = &telling->advice;
  const struct cell *cell = favourite(advice);
  if (!cell || !cell->probe || !cell_knows(cell, "policy") || !cell_knows(cell, "interval") ||
      cell->setup.settings.spinner_mode != MODE_THREAD)
    return;
  page_text(telling->answer->page, "To apply %s%s:", name_of(telling, cell).s,
            advice->choice ? "" : ", if it is worth that price");
  page_command(telling->answer->page, apply_line(telling->answer->result, cell).s);
}

static void tell(const struct telling *telling) {
  const struct cell *base = telling->advice.base;
  axis_set workload = (telling->answer->varying & ~findings_choices()) |
                      (cell_unusual(base) & axis_named("rate")) |
                      axis_named(base->own_workload ? "server"
                                 : base->beside     ? "beside-connections"
                                                    : "spinners");
  struct text words = text_of("%s: %s", cell_describe(base, workload).s, verdict_of(telling).s);
  tell_alternatives(telling, &words);
  tell_doubts(telling, &words);
  page_text(telling->answer->page, "%s", words.s);
  tell_how(telling);
}

static struct text heading_of(const struct answer *answer) {
  if (cells_beside(answer->cells))
    return text_of("Advice: the fastest setting that keeps %.4g%% of the best RPS of %s",
                   answer->keep_work * 100, cells_beside(answer->cells));
  return text_of("Advice: the %s that keeps %.4g%% of the %s best work",
                 answer_has_rate(answer) ? "fastest setting" : "best RPS", answer->keep_work * 100,
                 cells_spinner_axis(answer->cells) ? "spinners'" : "computing threads'");
}

void answer_advice(const struct answer *answer) {
  const struct findings *findings = &answer->findings;
  size_t lines = 0;
  for (size_t i = 0; i < findings->count; i++) {
    if (findings->comparisons[i].question != QUESTION_SETTING)
      continue;
    struct telling telling = {answer, findings_advise(findings, i, answer->keep_work)};
    for (size_t j = 0; j < telling.advice.count; j++)
      telling.setting |= cell_differences(telling.advice.base, findings->comparisons[i + j].cell);
    if (lines == 0)
      page_heading(answer->page, heading_of(answer).s);
    if (lines++ < MAX_LINES)
      tell(&telling);
    i += telling.advice.count - 1;
  }
  if (lines > MAX_LINES)
    page_text(answer->page, "%zu more are left out; narrow the sweep to see them.",
              lines - MAX_LINES);
}
