/* What a process's counters say. The manual states these rules. */
#ifndef LAB_DIAGNOSE_DIAGNOSIS_H
#define LAB_DIAGNOSE_DIAGNOSIS_H

#include "lab/diagnose/snapshot.h"

enum diagnosis {
  DIAGNOSIS_LONG_HOLDS,
  DIAGNOSIS_CONVOY,
  DIAGNOSIS_CONTENTION,
  DIAGNOSIS_NONE,
  DIAGNOSIS_UNOBSERVED
};

#define CAUSE_COUNT DIAGNOSIS_NONE /* those before it put waiting down to a cause */

/* A process is also judged by its worst stretch of this length, or a server that was busy for a
 * moment of a long life would pass. */
#define STRETCH (2 * SECOND)

/* Seconds waited, summed over threads, for each verdict. Contention's is all waiting. */
struct losses {
  double seconds[CAUSE_COUNT];
};

struct judgement {
  enum diagnosis verdict;
  double lost_s;
};

const char *diagnosis_name(enum diagnosis verdict);
struct losses losses_of(const struct snapshot *snapshot);

/* `worst` has the most that each loss grew in a stretch, for each second of it. */
struct judgement diagnose(const struct snapshot *snapshot, const struct losses *worst);

/* Why the probe cannot see a process, or NULL. */
const char *visibility_reason(enum visibility visibility);

/* That; or why a verdict does not have its usual cause; or NULL. */
const char *diagnosis_reason(const struct snapshot *snapshot, enum diagnosis verdict);

/* For contention, "hand-overs" or "turns"; else NULL. */
const char *diagnosis_lost_to(const struct snapshot *snapshot, enum diagnosis verdict);

#define GIL_OFF_REASON "it is a free-threaded build, and its GIL stayed off"

/* Whether there may be a problem that went unseen. */
bool visibility_is_blind(enum visibility visibility);

#endif
