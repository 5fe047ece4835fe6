#include "lab/diagnose/periods.h"

#include "common/program.h"
#include "diagnosis/diagnosis.h"
#include "diagnosis/window.h"

#include <math.h>

void periods_add(struct periods *periods, const struct snapshot *before,
                 const struct snapshot *after) {
  if (before->lends != after->lends) {
    periods->began_on = periods->was_switched ? periods->began_on : before->lends;
    periods->was_switched = true;
    return;
  }
  struct period *period = &periods->by_lend[after->lends];
  struct snapshot window = snapshot_copy(after);
  window_cut(&window, before);
  for (size_t i = 0; i < window.count; i++)
    snapshot_fold_thread(&period->sum, &window.threads[i]);
  snapshot_free(&window);
  period->sum.interval = max64(period->sum.interval, after->interval);
  period->sum.starved_ns += after->starved_ns - before->starved_ns;
  period->length += after->taken_at - max64(before->taken_at, period->until);
  period->until = after->taken_at;
}

static struct thread_snapshot io_threads_of(const struct period *period) {
  for (size_t i = 0; i < period->sum.count; i++)
    if (!period->sum.threads[i].computes)
      return period->sum.threads[i];
  return (struct thread_snapshot){0};
}

/* As if it were one process, with a thread of each kind. */
static enum diagnosis judge(const struct period *period) {
  struct snapshot sum = snapshot_copy(&period->sum);
  sum.visibility = VISIBILITY_WATCHED;
  sum.life_ns = (uint64_t)period->length;
  for (size_t i = 0; i < sum.count; i++)
    sum.threads[i].folded = 1;
  enum diagnosis verdict = diagnose(&sum, NULL, DEFAULT_STALL).verdict;
  snapshot_free(&sum);
  return verdict;
}

static struct run_period describe(const struct period *period, bool lends, bool has_all) {
  const struct thread_snapshot all = snapshot_total(&period->sum);
  const struct thread_snapshot waiters = has_all ? all : io_threads_of(period);
  double waits = (double)waiters.tally.lock.waits;
  uint64_t p99 = wait_percentile(&waiters, 0.99);
  return (struct run_period){
      .lend = must_copy(lends ? "on" : "off"),
      .verdict = must_copy(diagnosis_name(judge(period))),
      .waits_of = must_copy(has_all ? "all" : "io"),
      .elapsed_s = to_seconds(period->length),
      .waits = waits,
      .mean_wait_s = waits > 0 ? to_seconds((int64_t)waiters.tally.lock.wait_ns) / waits : NAN,
      .p99_wait_s = p99 > 0 ? to_seconds((int64_t)p99) : NAN,
      .computing_s = to_seconds((int64_t)all.computing_ns)};
}

/* The waits that the cure is for are those of threads that do not compute. In a pool, though, every
 * thread may compute now and then. */
static bool has_own_io_threads(const struct period *period) {
  return io_threads_of(period).tally.lock.waits > 0;
}

void periods_describe(const struct periods *periods, struct run_result *result) {
  const struct period *by_lend = periods->by_lend;
  if (!periods->was_switched || by_lend[0].length == 0 || by_lend[1].length == 0)
    return;
  bool has_all = !has_own_io_threads(&by_lend[0]) || !has_own_io_threads(&by_lend[1]);
  LIST_MAKE(result->periods, 2);
  for (int i = 0; i < 2; i++) {
    bool lends = periods->began_on != i;
    result->periods.at[result->periods.count++] = describe(&by_lend[lends], lends, has_all);
  }
}

void periods_free(struct periods *periods) {
  for (int i = 0; i < 2; i++)
    snapshot_free(&periods->by_lend[i].sum);
}
