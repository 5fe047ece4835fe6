/* The processes that a result tells of, with what they have in common. */
#ifndef LAB_DIAGNOSE_ROSTER_H
#define LAB_DIAGNOSE_ROSTER_H

#include "lab/diagnose/history.h"
#include "lab/diagnose/periods.h"
#include "lab/diagnose/verdict.h"

#define LISTED_PROCESSES 64 /* ended ones; those that lost least are folded into a sum */

/* Big: keep it off the stack. A zeroed one needs only the first three. */
struct roster {
  int64_t began;
  int64_t least_stall; /* see diagnose */
  bool has_stacks;

  struct judged_process entries[LISTED_PROCESSES + BOARD_PROCESSES + 2];
  size_t count;
  struct judged_process folded;
  struct code_table codes;
  struct history history;
  struct periods periods;
  uint64_t missed[MISS_COUNT];
};

/* Both take it over. Those that have ended come before any other. */
void roster_add(struct roster *roster, struct judged_process process);
void roster_add_ended(struct roster *roster, struct judged_process process);

/* The entries then start with the one that decides the verdict. */
void roster_close(struct roster *roster);

void roster_free(struct roster *roster);

#endif
