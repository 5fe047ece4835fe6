#include "lab/report/sections/advice.h"

#include "common/units.h"

#define MAX_LINES 12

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
  return text_of("%s of the work%s", format_percent(kept.median).s,
                 answer_interval(kept, format_percent).s);
}

static void tell(const struct telling *telling) {
  const struct answer *answer = telling->answer;
  const struct advice *advice = &telling->advice;
  struct text workload =
      cell_describe(advice->base, (answer->varying & ~findings_choices()) | axis_named("spinners"));
  struct text base = name_of(telling, advice->base);
  struct text verdict;
  struct text rival = NO_TEXT;
  struct text maybe = NO_TEXT;

  if (advice->choice)
    verdict =
        text_of("choose %s, for %s RPS, %s that of %s, with %s.",
                name_of(telling, advice->choice).s, format_number(advice->choice->rps.median).s,
                format_ratio(advice->choice->rps.median / advice->base->rps.median).s, base.s,
                work_of(telling, advice->choice).s);
  else if (advice->obstacle == VERDICT_UNCLEAR)
    verdict = text_of("no setting is both clearly faster than %s and sure to keep that much work.",
                      base.s);
  else
    verdict = text_of("no conclusion; %s.", answer_obstacle(answer, advice->obstacle).s);
  if (advice->rival)
    rival = text_of(" %s (%s RPS) may be as good.", name_of(telling, advice->rival).s,
                    format_number(advice->rival->rps.median).s);
  if (advice->maybe)
    maybe = text_of(" %s gives %s RPS with %s; more --runs would tell if that is enough.",
                    name_of(telling, advice->maybe).s, format_number(advice->maybe->rps.median).s,
                    work_of(telling, advice->maybe).s);
  page_text(answer->page, "%s: %s%s%s", workload.s, verdict.s, rival.s, maybe.s);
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
      page_heading(answer->page,
                   text_of("Advice: the best RPS that keeps %.4g%% of the spinners' best work",
                           answer->keep_work * 100)
                       .s);
    if (lines++ < MAX_LINES)
      tell(&telling);
    i += telling.advice.count - 1;
  }
  if (lines > MAX_LINES)
    page_text(answer->page, "%zu more are left out; narrow the sweep to see them.",
              lines - MAX_LINES);
}
