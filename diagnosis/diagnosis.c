#include "diagnosis/diagnosis.h"

#include <math.h>

#define LEAST_LOSS_S 0.05
#define STRETCH_FACTOR 2.5 /* a stretch has to be this much worse than a whole life */
#define WAITS_TO_START 4   /* that starting and joining a computing thread may cost another */

/* With less work than this between two hand-overs, they take about a tenth of the time or more. */
#define HOLD_PER_HAND_OVER_S 200e-6

#define MOSTLY 0.75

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

/* To cause a convoy wait, a thread has to hold the lock for half an interval. */
static double waits_to_start(const struct thread_snapshot *thread, int64_t interval) {
  return fmin(WAITS_TO_START * (double)(thread->folded > 0 ? thread->folded : 1),
              2 * (double)thread->tally.lock.hold_ns / (double)max64(interval, 1));
}

static bool convoy_recurs(const struct snapshot *snapshot) {
  double waits = 0;
  for (size_t i = 0; i < snapshot->count; i++) {
    const struct thread_snapshot *thread = &snapshot->threads[i];
    waits += (double)thread->convoy_waits;
    if (thread->computes)
      waits -= waits_to_start(thread, snapshot->interval);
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

/* In seconds, over all threads. */
struct sums {
  double hold, unanswered, late, overslept, hand_overs;
  double brief_wait; /* by threads that do not compute, and neither overdue nor overslept */
};

static struct sums sums_of(const struct snapshot *snapshot) {
  struct sums sums = {0};
  for (size_t i = 0; i < snapshot->count; i++) {
    const struct thread_snapshot *thread = &snapshot->threads[i];
    sums.hold += (double)thread->tally.lock.hold_ns / SECOND;
    sums.unanswered += (double)thread->unanswered_ns / SECOND;
    sums.late += (double)thread->late_ns / SECOND;
    sums.overslept += (double)thread->overslept_ns / SECOND;
    sums.hand_overs += (double)thread->hand_overs;
    if (!thread->computes)
      sums.brief_wait +=
          (double)(thread->tally.lock.wait_ns - thread->overdue_ns - thread->overslept_ns) / SECOND;
  }
  return sums;
}

/* The interval before the request belongs to the hold too. */
static bool is_behind_long_hold(const struct stall *stall, int64_t interval) {
  return (double)stall->starved_ns < MOSTLY * (double)stall->overdue_ns &&
         2 * (stall->overdue_ns + (uint64_t)interval) >= stall->wait_ns;
}

const char *stall_cause(const struct stall *stall, int64_t interval) {
  if (is_behind_long_hold(stall, interval))
    return diagnosis_name(DIAGNOSIS_LONG_HOLDS);
  if (3 * stall->starved_ns >= stall->wait_ns)
    return "no-cpu";
  return diagnosis_name(2 * stall->convoy_ns >= stall->wait_ns ? DIAGNOSIS_CONVOY
                                                               : DIAGNOSIS_CONTENTION);
}

/* In seconds; 0 if none matters by itself. */
static double worst_stall(const struct snapshot *snapshot, int64_t least) {
  for (const struct stall *stall = snapshot->stalls; stall < snapshot->stalls + STALLS; stall++)
    if (is_behind_long_hold(stall, snapshot->interval) &&
        stall->wait_ns - stall->starved_ns >= (uint64_t)least &&
        2 * (stall->overdue_ns - stall->starved_ns) >= (uint64_t)least)
      return (double)(stall->overdue_ns - stall->starved_ns) / SECOND;
  return 0;
}

struct evidence {
  const struct snapshot *snapshot;
  struct losses counted, worst;
  struct losses lost; /* what each cause answers for */
};

static bool takes_its_share(const struct evidence *evidence, enum diagnosis cause) {
  double lost = evidence->lost.seconds[cause];
  double part = fmin(lost / fmax(evidence->counted.seconds[cause], 1e-9), 1);
  return lost >= LEAST_LOSS_S &&
         (lost >= least_share[cause] * (double)evidence->snapshot->life_ns / SECOND ||
          part * evidence->worst.seconds[cause] >= least_share[cause] * STRETCH_FACTOR);
}

static void add_cause(struct judgement *judgement, const struct evidence *evidence,
                      enum diagnosis cause) {
  judgement->causes[judgement->cause_count].cause = cause;
  judgement->causes[judgement->cause_count++].lost_s = evidence->lost.seconds[cause];
}

/* A convoy comes before contention, which it has a cure for. Long holds go by what they lost. */
static void rank_causes(struct judgement *judgement, const struct evidence *evidence,
                        bool matters[CAUSE_COUNT]) {
  const double *lost = evidence->lost.seconds;
  for (enum diagnosis cause = DIAGNOSIS_CONVOY; cause <= CAUSE_COUNT; cause++) {
    bool leads = matters[DIAGNOSIS_LONG_HOLDS];
    for (enum diagnosis other = cause; other < CAUSE_COUNT; other++)
      leads &= !matters[other] || lost[other] <= lost[DIAGNOSIS_LONG_HOLDS];
    if (leads)
      add_cause(judgement, evidence, DIAGNOSIS_LONG_HOLDS);
    matters[DIAGNOSIS_LONG_HOLDS] &= !leads;
    if (cause < CAUSE_COUNT && matters[cause])
      add_cause(judgement, evidence, cause);
  }
}

/* A convoy wait that went on into overdue time is long holds' too, if those matter anyway or if it
 * is the rule. A call was then in the way, and an earlier request would hardly have helped. */
static bool weigh_long_holds(struct evidence *evidence, double late, double no_cpu, double stall) {
  const double *counted = evidence->counted.seconds;
  double *lost = evidence->lost.seconds;
  bool is_rule = late >= MOSTLY * counted[DIAGNOSIS_CONVOY];
  double overdue = fmax(counted[DIAGNOSIS_LONG_HOLDS] - no_cpu, stall);
  lost[DIAGNOSIS_LONG_HOLDS] = overdue + (is_rule ? late : 0);
  bool matters =
      stall > 0 || (takes_its_share(evidence, DIAGNOSIS_LONG_HOLDS) &&
                    4 * lost[DIAGNOSIS_LONG_HOLDS] >= counted[DIAGNOSIS_CONTENTION] - no_cpu);
  lost[DIAGNOSIS_LONG_HOLDS] = overdue + late;
  lost[DIAGNOSIS_CONVOY] = counted[DIAGNOSIS_CONVOY] - (matters || is_rule ? late : 0);
  return matters;
}

static void find_causes(struct judgement *judgement, struct evidence *evidence,
                        int64_t least_stall) {
  const struct snapshot *snapshot = evidence->snapshot;
  const struct sums sums = sums_of(snapshot);
  double *lost = evidence->lost.seconds;
  double starved = fmin((double)snapshot->starved_ns / SECOND / fmax(sums.unanswered, 1e-9), 1);
  judgement->no_cpu_s = starved * evidence->counted.seconds[DIAGNOSIS_LONG_HOLDS];

  bool matters[CAUSE_COUNT];
  matters[DIAGNOSIS_LONG_HOLDS] =
      weigh_long_holds(evidence, starved < MOSTLY ? sums.late : 0, judgement->no_cpu_s,
                       worst_stall(snapshot, least_stall));
  judgement->no_cpu_s += sums.overslept;
  matters[DIAGNOSIS_CONVOY] =
      (takes_its_share(evidence, DIAGNOSIS_CONVOY) ||
       fmin(repeated_loss(snapshot), lost[DIAGNOSIS_CONVOY]) >= LEAST_LOSS_S) &&
      convoy_recurs(snapshot) && 2 * lost[DIAGNOSIS_CONVOY] >= sums.brief_wait;
  lost[DIAGNOSIS_CONTENTION] =
      evidence->counted.seconds[DIAGNOSIS_CONTENTION] - judgement->no_cpu_s;
  for (enum diagnosis cause = 0; cause < DIAGNOSIS_CONTENTION; cause++)
    lost[DIAGNOSIS_CONTENTION] -= matters[cause] ? lost[cause] : 0;
  matters[DIAGNOSIS_CONTENTION] = takes_its_share(evidence, DIAGNOSIS_CONTENTION);
  if (matters[DIAGNOSIS_CONTENTION])
    judgement->lost_to =
        sums.hand_overs * HOLD_PER_HAND_OVER_S > sums.hold ? "hand-overs" : "turns";
  rank_causes(judgement, evidence, matters);
}

struct judgement diagnose(const struct snapshot *snapshot, const struct losses *worst,
                          int64_t least_stall) {
  struct evidence evidence = {snapshot, losses_of(snapshot), worst ? *worst : (struct losses){{0}}};
  struct judgement judgement = {DIAGNOSIS_UNOBSERVED};
  if (snapshot->visibility == VISIBILITY_WATCHED && !snapshot->is_short) {
    find_causes(&judgement, &evidence, least_stall);
    judgement.verdict = judgement.cause_count > 0 ? judgement.causes->cause : DIAGNOSIS_NONE;
    judgement.lost_s = judgement.causes->lost_s;
  }
  judgement.reason = reason_for(snapshot, judgement.verdict);
  return judgement;
}

bool visibility_is_blind(enum visibility visibility) {
  return visibility != VISIBILITY_WATCHED && visibility != VISIBILITY_NO_GIL_YET;
}
