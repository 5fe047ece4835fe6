/* What the parts of a sweep's answer share. */
#ifndef LAB_REPORT_SECTIONS_ANSWER_WORDS_H
#define LAB_REPORT_SECTIONS_ANSWER_WORDS_H

#include "lab/report/page.h"
#include "lab/result/findings.h"

struct answer {
  struct page *page;
  struct cells cells; /* those with an RPS */
  axis_set varying;
  struct findings findings;
  double keep_work;
};

/* " (95% CI 290x to 340x)", or nothing if there is none. */
struct text answer_interval(struct spread spread, struct text (*format)(double));

/* Why a verdict is no conclusion, and what to do about it. */
struct text answer_obstacle(const struct answer *answer, enum verdict verdict);

#endif
