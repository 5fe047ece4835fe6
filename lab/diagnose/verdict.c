#include "lab/diagnose/verdict.h"

#include <stdlib.h>

void judged_process_free(struct judged_process *process) {
  snapshot_free(&process->snapshot);
  code_findings_free(&process->code);
}

/* A loss decides first. Failing that a blind spot does, so that it never passes for "none". A GIL
 * is said to have stayed off only if every one did. */
enum precedence { MADE_NO_GIL, GIL_STAYED_OFF, LOST_LITTLE, WENT_UNSEEN, LOST_TIME };

static enum precedence precedence_of(const struct judged_process *process) {
  if (process->judgement.verdict < CAUSE_COUNT)
    return LOST_TIME;
  if (visibility_is_blind(process->snapshot.visibility) ||
      (process->snapshot.is_sampled && process->judgement.verdict == DIAGNOSIS_UNOBSERVED))
    return WENT_UNSEEN;
  if (process->judgement.verdict != DIAGNOSIS_NONE)
    return MADE_NO_GIL;
  return process->snapshot.threading == THREADING_GIL_OFF ? GIL_STAYED_OFF : LOST_LITTLE;
}

static double weight(const struct judged_process *process) {
  if (process->judgement.verdict < CAUSE_COUNT)
    return process->judgement.lost_s;
  return losses_of(&process->snapshot).seconds[DIAGNOSIS_CONTENTION];
}

static int by_importance(const void *left, const void *right) {
  const struct judged_process *a = left;
  const struct judged_process *b = right;
  if (precedence_of(a) != precedence_of(b))
    return (int)precedence_of(b) - (int)precedence_of(a);
  if (weight(a) != weight(b))
    return weight(a) < weight(b) ? 1 : -1;
  return (a->snapshot.life_ns < b->snapshot.life_ns) - (a->snapshot.life_ns > b->snapshot.life_ns);
}

void verdict_rank(struct judged_process *processes, size_t count) {
  qsort(processes, count, sizeof *processes, by_importance);
}

static const char *why_nothing_was_seen(const struct board *board, bool is_foreign) {
  if (is_foreign)
    return "the command is built for another C library or word size, so it ran without the probe";
  if (board->loaded == 0)
    return "the probe was never loaded, as happens with a static or set-user-ID program";
  return "no CPython started under the probe. The command runs none, or a static one, or starts it "
         "as another user or without LD_PRELOAD and " BOARD_VARIABLE;
}

static bool is_incomplete(const struct board *board) {
  return board->missed[MISSED_PROCESSES] || board->missed[MISSED_THREADS] ||
         board->missed[MISSED_LOCKS];
}

struct judgement verdict_of_program(const struct judged_process *processes, size_t count,
                                    const struct board *board, bool is_foreign) {
  if (count == 0)
    return (struct judgement){DIAGNOSIS_UNOBSERVED,
                              .reason = why_nothing_was_seen(board, is_foreign)};
  if (processes->judgement.verdict == DIAGNOSIS_NONE && is_incomplete(board))
    return (struct judgement){DIAGNOSIS_UNOBSERVED,
                              .reason = "part of the program passed the probe's limits"};
  return processes->judgement;
}

bool verdict_has_blind_spot(const struct judged_process *processes, size_t count,
                            const struct board *board) {
  for (size_t i = 0; i < count; i++)
    if (visibility_is_blind(processes[i].snapshot.visibility) || processes[i].still_running)
      return true;
  return count == 0 || processes->judgement.verdict == DIAGNOSIS_UNOBSERVED || is_incomplete(board);
}
