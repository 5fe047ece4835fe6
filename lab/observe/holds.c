#include "lab/observe/holds.h"

#include "probe/count/waits.h"

/* A waiter wakes once an interval. If none has for so much longer, the process is stopped. */
#define STOPPED_AFTER (100 * MS)

/* In a convoy the GIL changes hands a few times an interval, and in hand-overs far more often. */
#define CONVOY_SWITCHES 4

/* A thread that releases the GIL and gets it back makes no switch, but it wakes a waiter. */
static bool is_same_hold(const struct gil_view *before, const struct gil_view *view, int64_t step) {
  uint64_t time_outs =
      (view->waiters + before->waiters + 1) * (uint64_t)(step / view->interval + 1);
  return before->is_locked && view->is_locked && view->switches == before->switches &&
         view->sleeps - before->sleeps <= time_outs;
}

static void count_switches(struct holds *holds, double switches, bool was_long, bool are_few) {
  bool can_see_holds = holds->view.interval >= 2 * VIEW_PERIOD;
  if (can_see_holds && was_long && switches > 1)
    holds->totals.brief_takes += switches - 1;
  else if (!can_see_holds && are_few)
    holds->totals.brief_takes += switches / 2;
  else if (!are_few)
    holds->totals.hand_overs += switches;
}

/* Even if no request is seen: a waiter that came before this hold asks after two intervals. */
static int64_t late_after(int64_t interval) {
  return interval + max64(interval, LEAST_OVERDUE_NS);
}

/* Lateness that only one view has seen was as likely to be missed, so it stands for two. */
static void count_late_wait(struct holds *holds, int64_t step) {
  double weight = (uint64_t)holds->overdue < time_to_answer((uint64_t)holds->view.interval) ? 0
                  : holds->overdue == step                                                  ? 2
                                                                                            : 1;
  holds->totals.late_wait += weight * holds->prompt_wait - holds->late_wait;
  holds->late_wait = weight * holds->prompt_wait;
}

static void count_lateness(struct holds *holds, int64_t step, double wait) {
  const struct gil_view *view = &holds->view;
  bool is_asked = view->is_asked && view->waiters > 0 && !holds->is_new;
  holds->waited_for = view->waiters > 0 && !holds->is_new ? holds->waited_for + step : 0;
  holds->unanswered = 0;
  if (holds->waited_for == 0)
    holds->prompt_wait = holds->late_wait = (double)(holds->overdue = 0);
  if (!is_asked && holds->waited_for <= view->interval) {
    holds->prompt_wait += wait;
    holds->unsure_overdue = 0;
    holds->unsure_late = 0;
    return;
  }
  holds->unsure_overdue += wait;
  holds->unsure_late += step;
  if (!is_asked && holds->waited_for <= late_after(view->interval))
    return;
  holds->totals.overdue_wait += holds->unsure_overdue;
  holds->overdue += holds->unanswered = holds->unsure_late;
  holds->unsure_overdue = 0;
  holds->unsure_late = 0;
  count_late_wait(holds, step);
}

void holds_observe(struct holds *holds, struct gil_view view, int64_t step) {
  const struct gil_view before = holds->view.interval != 0 ? holds->view : view;
  double switches = view.switches > before.switches ? (double)(view.switches - before.switches) : 0;
  holds->silence = switches > 0 || view.sleeps != before.sleeps ? 0 : holds->silence + step;
  if (holds->silence > 2 * view.interval + STOPPED_AFTER)
    view.waiters = 0;
  bool was_long = holds->is_long;
  bool are_few =
      switches * (double)view.interval <= CONVOY_SWITCHES * (double)step || switches <= 2;
  holds->is_new = !is_same_hold(&before, &view, step);
  holds->view = view;
  holds->length = holds->is_new ? step : holds->length + step;
  holds->is_long = view.interval >= 2 * VIEW_PERIOD
                       ? !holds->is_new && is_long((uint64_t)holds->length, (uint64_t)view.interval)
                       : view.is_locked && are_few;
  count_switches(holds, switches, was_long, are_few);

  double wait = (double)view.waiters * (double)step;
  holds->totals.wait += wait;
  holds->totals.free_wait += view.is_locked ? 0 : wait;
  holds->totals.quick_wait += holds->is_new ? holds->unsure_slow : 0;
  holds->unsure_slow = holds->is_new ? wait : holds->unsure_slow + wait;
  if (holds->is_long) {
    holds->totals.slow_wait += holds->unsure_slow;
    holds->unsure_slow = 0;
  }
  count_lateness(holds, step, wait);
}

void holds_follow(struct holds *holds, struct gil_view view, int64_t step) {
  const struct hold_totals totals = holds->totals;
  holds_observe(holds, view, step);
  holds->totals = totals;
}

int64_t holds_warm_up(const struct holds *holds) {
  return late_after(holds->view.interval) + VIEW_PERIOD / 2;
}

void holds_resume(struct holds *holds, struct gil_view view, int64_t pause) {
  holds_follow(holds, view, is_same_hold(&holds->view, &view, pause) ? pause : 0);
  holds->waited_for = 0;
  holds->unsure_slow = 0;
}
