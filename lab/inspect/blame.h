/* Charges a process's waiting to code.
 *
 * The probe counts exactly how much each thread waited, and made others wait. Samples only say how
 * a thread's total divides among its stacks. So from time to time, what each thread has added is
 * settled: shared out among the samples that it has had since. */
#ifndef LAB_INSPECT_BLAME_H
#define LAB_INSPECT_BLAME_H

#include "diagnosis/snapshot.h"
#include "lab/inspect/stacks.h"

/* A zeroed one is empty. */
struct blame {
  struct stacks samples; /* since the last settlement */
  struct stacks stacks;
  double settled_s[SIDES];
  double waited_s;          /* by all, at the last settlement */
  struct account *accounts; /* of the threads, by slot */
  size_t account_count;
};

/* The snapshot is later than the samples. */
void blame_settle(struct blame *blame, const struct snapshot *snapshot,
                  const struct code_table *codes);

/* Settles for the last time, and gives up its stacks, compacted. It is then empty. */
struct stacks blame_close(struct blame *blame, const struct snapshot *snapshot,
                          const struct code_table *codes);

#endif
