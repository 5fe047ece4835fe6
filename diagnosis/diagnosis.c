#include "diagnosis/diagnosis.h"

#include <math.h>

#define LEAST_LOSS_S 0.05
#define STRETCH_FACTOR 2.5 /* a stretch has to be this much worse than a whole life */
#define WAITS_TO_START 4   /* that starting and joining a computing thread may cost another */

/* With less work than this between two hand-overs, they take about a tenth of the time or more. */
#define HOLD_PER_HAND_OVER (200 * US)

static const double least_share[CAUSE_COUNT] = {0.1, 0.1, 0.25}; /* of the process's life */

const char *diagnosis_name(enum diagnosis verdict) {
  static const char *const names[] = {"long-holds", "convoy", "contention", "none", "unobserved"};
  return names[verdict];
}

struct losses losses_of(const struct snapshot *snapshot) {
  struct losses losses = {{0}};
  for (size_t i = 0; i < snapshot->count; i++) {
    const struct thread_snapshot *thread = &snapshot->threads[i];
    losses.seconds[DIAGNOSIS_LONG_HOLDS] += (double)thread->overdue_ns / SECOND;
    losses.seconds[DIAGNOSIS_CONVOY] += (double)thread->convoy_ns / SECOND;
    losses.seconds[DIAGNOSIS_CONTENTION] += (double)thread->tally.lock.wait_ns / SECOND;
  }
  return losses;
}

void stretches_next(struct stretches *stretches, const struct snapshot *snapshot, int64_t now) {
  struct losses losses = losses_of(snapshot);
  double seconds = to_seconds(now - stretches->began);
  for (int cause = 0; cause < CAUSE_COUNT; cause++)
    stretches->worst.seconds[cause] =
        fmax(stretches->worst.seconds[cause],
             (losses.seconds[cause] - stretches->at_start.seconds[cause]) / seconds);
  stretches->at_start = losses;
  stretches->began = now;
}

static bool convoy_recurs(const struct snapshot *snapshot) {
  double waits = 0;
  for (size_t i = 0; i < snapshot->count; i++) {
    const struct thread_snapshot *thread = &snapshot->threads[i];
    waits += (double)thread->convoy_waits;
    if (thread->computes)
      waits -= WAITS_TO_START * (double)(thread->folded > 0 ? thread->folded : 1);
  }
  return waits > 0;
}

/* Of the threads that lose more to repeated waits than they spend on their work. */
static double repeated_loss(const struct snapshot *snapshot) {
  double seconds = 0;
  for (size_t i = 0; i < snapshot->count; i++)
    if (snapshot->threads[i].repeat_ns > snapshot->threads[i].tally.lock.hold_ns)
      seconds += (double)snapshot->threads[i].repeat_ns / SECOND;
  return seconds;
}

const char *visibility_reason(enum visibility visibility) {
  static const char *const reasons[VISIBILITY_COUNT] = {
      [VISIBILITY_NO_GIL_YET] =
          "it made no GIL: it never started, or is 3.6 or older with one thread",
      [VISIBILITY_OLD_PYTHON] = "before 3.2, CPython has another kind of GIL",
      [VISIBILITY_PYPY] = "PyPy has another kind of GIL",
      [VISIBILITY_NO_LIBC] =
          "the probe cannot reach libc's thread functions: is libc before it in LD_PRELOAD?",
      [VISIBILITY_NO_THREAD_KEY] =
          "its libraries left the probe no thread-specific key that is safe to use",
      [VISIBILITY_UNKNOWN_FILE] = "the probe cannot tell which of its files is the interpreter",
      [VISIBILITY_MISSING_FUNCTION] =
          "it does not export PyGILState_GetThisThreadState, which the probe needs",
      [VISIBILITY_UNKNOWN_GIL] = "its GIL is made in a way that the probe does not know",
      [VISIBILITY_UNKNOWN_WAITS] =
          "its threads wait for the GIL in a way that the probe does not know"};
  return reasons[visibility];
}

static bool is_mostly_unheard(const struct snapshot *snapshot) {
  double excess = 0;
  for (size_t i = 0; i < snapshot->count; i++)
    excess += 2 * (double)snapshot->threads[i].unheard_ns - (double)snapshot->threads[i].overdue_ns;
  return excess > 0;
}

static const char *reason_for(const struct snapshot *snapshot, enum diagnosis verdict) {
  if (snapshot->is_short)
    return "there was no memory in which to read its counters";
  if (verdict == DIAGNOSIS_NONE && snapshot->threading == THREADING_GIL_OFF)
    return GIL_OFF_REASON;
  if (verdict == DIAGNOSIS_LONG_HOLDS && is_mostly_unheard(snapshot))
    return "the holder was in another interpreter that shares the GIL, where CPython 3.9 to 3.12 "
           "deliver no drop request";
  return visibility_reason(snapshot->visibility);
}

static const char *lost_to(const struct snapshot *snapshot, enum diagnosis verdict) {
  double hand_overs = 0;
  double held = 0;
  for (size_t i = 0; i < snapshot->count; i++) {
    hand_overs += (double)snapshot->threads[i].hand_overs;
    held += (double)snapshot->threads[i].tally.lock.hold_ns;
  }
  if (verdict != DIAGNOSIS_CONTENTION)
    return NULL;
  return hand_overs * HOLD_PER_HAND_OVER > held ? "hand-overs" : "turns";
}

static struct judgement find_cause(const struct snapshot *snapshot, const struct losses *worst) {
  if (snapshot->visibility != VISIBILITY_WATCHED || snapshot->is_short)
    return (struct judgement){DIAGNOSIS_UNOBSERVED, 0};
  const struct losses lost = losses_of(snapshot);
  const bool fits[CAUSE_COUNT] = {lost.seconds[DIAGNOSIS_LONG_HOLDS] >=
                                      lost.seconds[DIAGNOSIS_CONTENTION] / 2,
                                  convoy_recurs(snapshot), true};
  double life = (double)snapshot->life_ns / SECOND;
  for (enum diagnosis cause = 0; cause < CAUSE_COUNT; cause++) {
    bool matters = lost.seconds[cause] >= least_share[cause] * life ||
                   worst->seconds[cause] >= least_share[cause] * STRETCH_FACTOR ||
                   (cause == DIAGNOSIS_CONVOY && repeated_loss(snapshot) >= LEAST_LOSS_S);
    if (fits[cause] && matters && lost.seconds[cause] >= LEAST_LOSS_S)
      return (struct judgement){cause, lost.seconds[cause]};
  }
  return (struct judgement){DIAGNOSIS_NONE, 0};
}

struct judgement diagnose(const struct snapshot *snapshot, const struct losses *worst) {
  struct judgement judgement = find_cause(snapshot, worst);
  judgement.reason = reason_for(snapshot, judgement.verdict);
  judgement.lost_to = lost_to(snapshot, judgement.verdict);
  return judgement;
}

bool visibility_is_blind(enum visibility visibility) {
  return visibility != VISIBILITY_WATCHED && visibility != VISIBILITY_NO_GIL_YET;
}
