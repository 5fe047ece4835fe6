#include "lab/diagnose/roster.h"

#define KEPT_FRAMES 4000000 /* in all stacks: 20 MB of a result file */
#define KEPT_STACKS 30000

void roster_add(struct roster *roster, struct judged_process process) {
  roster->entries[roster->count++] = process;
}

void roster_add_ended(struct roster *roster, struct judged_process process) {
  roster_add(roster, process);
  if (roster->count <= LISTED_PROCESSES)
    return;
  verdict_rank(roster->entries, roster->count);
  struct judged_process *least = &roster->entries[--roster->count];
  snapshot_fold(&roster->folded.snapshot, &least->snapshot);
  stacks_move(&roster->folded.code.stacks, &least->code.stacks, &roster->codes);
  judged_process_free(least);
}

/* So that the result stays within what a report can read. */
static void fit_stacks(struct roster *roster, struct stacks *stacks) {
  size_t most = (size_t)min64(MOST_STACKS, KEPT_STACKS / (int64_t)roster->count);
  do {
    stacks_compact(stacks, &roster->codes, most);
    most /= 2;
  } while (most > 1 && stacks_count_frames(stacks) > KEPT_FRAMES / roster->count);
}

void roster_close(struct roster *roster) {
  struct judged_process *folded = &roster->folded;
  if (folded->snapshot.folded > 0) {
    folded->judgement = diagnose(&folded->snapshot, NULL, roster->least_stall);
    roster_add(roster, *folded);
  }
  *folded = (struct judged_process){0};
  for (size_t i = 0; i < roster->count; i++)
    fit_stacks(roster, &roster->entries[i].code.stacks);
  verdict_rank(roster->entries, roster->count);
  roster->missed[MISSED_SAMPLES] = roster->codes.refused;
}

void roster_free(struct roster *roster) {
  while (roster->count > 0)
    judged_process_free(&roster->entries[--roster->count]);
  judged_process_free(&roster->folded);
  periods_free(&roster->periods);
  code_table_free(&roster->codes);
}
