/* What a process's counters say. The manual states these rules. */
#ifndef DIAGNOSIS_DIAGNOSIS_H
#define DIAGNOSIS_DIAGNOSIS_H

#include "diagnosis/snapshot.h"

enum diagnosis {
  DIAGNOSIS_LONG_HOLDS,
  DIAGNOSIS_CONVOY,
  DIAGNOSIS_CONTENTION,
  DIAGNOSIS_NONE,
  DIAGNOSIS_UNOBSERVED
};

#define CAUSE_COUNT DIAGNOSIS_NONE /* those before it put waiting down to a cause */

/* Seconds waited, summed over threads, for each verdict. Contention's is all waiting. */
struct losses {
  double seconds[CAUSE_COUNT];
};

struct judgement {
  enum diagnosis verdict;
  double lost_s;
  const char *reason;  /* why it was not seen, or does not have its usual cause; or NULL */
  const char *lost_to; /* if contention is among its causes, "hand-overs" or "turns"; else NULL */
  double no_cpu_s; /* waiting in which the holder or the waiter lacked a CPU, which is no cause's */
  size_t cause_count; /* those that matter; the first is the verdict */
  struct {
    enum diagnosis cause;
    double lost_s;
  } causes[CAUSE_COUNT];
};

/* One overdue wait of this length matters by itself. */
#define DEFAULT_STALL (100 * MS)

/* A process is also judged by its worst stretch of this length, or a server that was busy for a
 * moment of a long life would pass. */
#define STRETCH (2 * SECOND)

struct stretches {
  int64_t began;
  struct losses at_start;
  struct losses worst; /* the most that each grew in a stretch, for each second of it */
};

const char *diagnosis_name(enum diagnosis verdict);
struct losses losses_of(const struct snapshot *snapshot);

/* Ends the present stretch, and begins the next. */
void stretches_next(struct stretches *stretches, const struct snapshot *snapshot, int64_t now);

/* `worst` may be NULL. */
struct judgement diagnose(const struct snapshot *snapshot, const struct losses *worst,
                          int64_t least_stall);

/* The name of a cause, or "no-cpu". */
const char *stall_cause(const struct stall *stall, int64_t interval);

/* Why the probe cannot see a process, or NULL. */
const char *visibility_reason(enum visibility visibility);

#define GIL_OFF_REASON "it is a free-threaded build, and its GIL stayed off"

/* Whether there may be a problem that went unseen. */
bool visibility_is_blind(enum visibility visibility);

#endif
