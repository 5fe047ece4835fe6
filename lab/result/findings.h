/* What a sweep concludes: the slowdown, the advice, and what pinning changes.
 *
 * Which cells are compared follows from their settings alone, never from their figures. So the
 * number of comparisons is known before the first run, and with it the runs that they need. */
#ifndef LAB_RESULT_FINDINGS_H
#define LAB_RESULT_FINDINGS_H

#include "lab/result/cells.h"
#include "lab/result/contrast.h"

enum question {
  QUESTION_SLOWDOWN, /* a server with spinners against none, at its most usual settings */
  QUESTION_SETTING,  /* a setting against the most usual one, for the same workload */
  QUESTION_PINNING   /* a placement against `free`, or else the first */
};

struct comparison {
  enum question question;
  const struct cell *cell, *base;
  enum verdict verdict;
};

/* The cells have to outlive it. Comparisons with the same question and base stand together. */
struct findings {
  struct comparison *comparisons;
  size_t count;
  double level; /* the largest p that counts in each */
};

/* Takes the cells that have runs, or are to have them. */
struct findings findings_of(struct cells cells);
/* Sets each comparison's verdict from the runs. */
void findings_judge(struct findings *findings);
void findings_free(struct findings *findings);

/* How many runs of each cell a sweep gets by default. */
int64_t findings_default_runs(struct cells cells);

/* The axes that a user can choose, as opposed to the workload and the CPUs that they have. */
axis_set findings_choices(void);

/* What to choose among one base and the settings that were compared with it. */
struct advice {
  size_t count; /* of the comparisons that it rests on */
  const struct cell *base;
  const struct cell *most_work; /* NULL if the server reports none */
  const struct cell *runner_up; /* in work; NULL if no other did any */
  const struct cell *choice;    /* the fastest that beats the base and keeps the work, or NULL */
  const struct cell *rival;  /* keeps the work too, and is not clearly slower than that; or NULL */
  const struct cell *maybe;  /* faster still, but the noise leaves open whether it keeps the work */
  const struct cell *costly; /* the fastest of all, if it does not keep the work; or NULL */
  const struct cell *leader; /* of those within the noise of the base, the fastest; or NULL */
  const struct cell *failed; /* one that failed after some runs, and so is never advised; or NULL */
  bool some_behind;          /* a faster one falls behind the rate, and so is never advised */
  enum verdict obstacle;     /* with no choice: too few runs, throttled, or else unclear */
};

/* For the comparisons of QUESTION_SETTING that start at `first`. */
struct advice findings_advise(const struct findings *findings, size_t first, double keep_work);

/* A cell's work over the best of the others'. The most work may itself be a stroke of luck. */
struct spread advice_work_kept(const struct advice *advice, const struct cell *cell);

#endif
