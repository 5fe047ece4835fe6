/* The processes on a board. The list notes when each ends, takes its counters off the
 * board, and so makes room for more. */
#ifndef LAB_DIAGNOSE_PROCESS_LIST_H
#define LAB_DIAGNOSE_PROCESS_LIST_H

#include "lab/diagnose/blame.h"
#include "lab/diagnose/history.h"
#include "lab/diagnose/verdict.h"

#define LISTED_PROCESSES 64 /* ended ones; those that lost least are folded into a sum */

/* One that is still on the board. */
struct tracked {
  bool known;
  int pidfd; /* or -1 */
  struct stretches stretches;
  struct history_mark mark;
  struct blame blame;
};

/* Big: keep it off the stack. A zeroed one needs only `map`. */
struct process_list {
  const struct board_map *map;
  struct tracked tracked[BOARD_PROCESSES];
  struct judged_process entries[LISTED_PROCESSES + BOARD_PROCESSES + 1];
  size_t count;
  struct judged_process folded;
  struct code_table codes; /* of all their stacks */
  struct history history;
};

/* Sleeps for a moment, or until a process ends or `fd` is readable. Then looks at the board. */
void process_list_wait(struct process_list *list, int fd);

/* Enters those that are left. The entries then start with the one that decides the verdict. */
void process_list_close(struct process_list *list);

void process_list_free(struct process_list *list);

#endif
