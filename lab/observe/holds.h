/* What a series of views of a GIL shows of its holds, and of the waiting behind them. These are the
 * rules of probe/count/waits.h, for one who sees only moments. */
#ifndef LAB_OBSERVE_HOLDS_H
#define LAB_OBSERVE_HOLDS_H

#include "lab/observe/remote.h"

/* The mean time between two views. A hold of the usual interval, 5 ms, is seen twice at least. */
#define VIEW_PERIOD (2 * MS)

/* Times are in nanoseconds, and summed over the waiters. A kind of waiting is added once the hold
 * has shown its kind, which may be after a reader took away the `wait` that it is part of. */
struct hold_totals {
  double wait;
  double free_wait;    /* while the GIL was free */
  double quick_wait;   /* behind a hold of under half an interval */
  double slow_wait;    /* behind a longer one */
  double overdue_wait; /* of that: behind a holder that did not answer */
  double late_wait;    /* of the rest: it went on into that */
  double brief_takes;  /* those that came between two long holds */
  double hand_overs;   /* switches that came too fast for any to have been asked for */
};

/* A zeroed one has had no view. */
struct holds {
  struct hold_totals totals; /* the reader empties it */

  /* Of the latest view. */
  struct gil_view view;
  bool is_new;        /* the hold was not there at the view before */
  bool is_long;       /* it has lasted for half an interval */
  int64_t length;     /* so far */
  int64_t overdue;    /* by how much it is */
  int64_t unanswered; /* what this view has added to that */

  int64_t waited_for; /* how long threads have waited behind this hold */
  int64_t silence;    /* since any thread last did anything at the GIL */
  int64_t unsure_late;
  double unsure_slow, unsure_overdue; /* they count if the hold goes on */
  double prompt_wait, late_wait;      /* in this hold: before it was overdue; and counted as late */
};

/* The view stands for the time `step`, since the one before. */
void holds_observe(struct holds *holds, struct gil_view view, int64_t step);

/* The same for a view that adds nothing to the totals. After a pause, it takes such views for
 * holds_warm_up() until a hold that began unseen is judged as any other would be. */
void holds_follow(struct holds *holds, struct gil_view view, int64_t step);
int64_t holds_warm_up(const struct holds *holds);

/* The first view after a pause. A hold may have outlasted that, but who waited is not known. */
void holds_resume(struct holds *holds, struct gil_view view, int64_t pause);

#endif
