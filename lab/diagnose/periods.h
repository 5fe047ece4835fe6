/* What processes did while "lend" was off, and while it was on. */
#ifndef LAB_DIAGNOSE_PERIODS_H
#define LAB_DIAGNOSE_PERIODS_H

#include "diagnosis/snapshot.h"
#include "lab/result/run_result.h"

/* A zeroed one is empty. */
struct periods {
  bool was_switched;
  bool began_on; /* before the first switch */
  struct period {
    struct snapshot sum;
    int64_t length, until;
  } by_lend[2];
};

/* Two readings of one process. If it was switched between them, that time is of neither period. */
void periods_add(struct periods *periods, const struct snapshot *before,
                 const struct snapshot *after);

/* Nothing, unless there was a switch with some time on either side. */
void periods_describe(const struct periods *periods, struct run_result *result);

void periods_free(struct periods *periods);

#endif
