/* What the parts of a sweep's answer share. */
#ifndef LAB_REPORT_SECTIONS_ANSWER_WORDS_H
#define LAB_REPORT_SECTIONS_ANSWER_WORDS_H

#include "lab/report/page.h"
#include "lab/result/findings.h"
#include "lab/result/result.h"

struct answer {
  struct page *page;
  struct cells cells; /* those with an RPS */
  axis_set varying;
  struct findings findings;
  double keep_work;
  const struct result *result;
};

/* " (95% CI 290x to 340x)", or nothing if there is none. */
struct text answer_interval(struct spread spread, struct text (*format)(double));

bool answer_has_rate(const struct answer *answer);

/* "1,234 RPS", or at a fixed rate, "a mean latency of 1.2 ms". */
struct text answer_speed(const struct cell *cell);

/* Why a verdict is no conclusion, and what to do about it. */
struct text answer_obstacle(const struct answer *answer, enum verdict verdict);

#endif
