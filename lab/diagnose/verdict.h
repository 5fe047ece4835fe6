/* From the verdicts of a program's processes to that of the program. */
#ifndef LAB_DIAGNOSE_VERDICT_H
#define LAB_DIAGNOSE_VERDICT_H

#include "diagnosis/diagnosis.h"
#include "lab/inspect/inspector.h"

struct judged_process {
  struct snapshot snapshot;
  struct judgement judgement;
  struct code_findings code; /* empty without --where */
  bool still_running;
  const char *sampled_because; /* NULL unless it was sampled though it has a probe */
};

void judged_process_free(struct judged_process *process);

/* Puts first the one that decides the verdict, and last those that lost least. */
void verdict_rank(struct judged_process *processes, size_t count);

/* `processes` are ranked. `is_foreign`: the command cannot load the probe, and ran without. */
struct judgement verdict_of_program(const struct judged_process *processes, size_t count,
                                    const struct board *board, bool is_foreign);

/* Whether a part of the program went unseen, so that the verdict may not be the whole story. */
bool verdict_has_blind_spot(const struct judged_process *processes, size_t count,
                            const struct board *board);

#endif
