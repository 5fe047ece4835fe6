/* The processes on a board. The list notes when each ends, takes its counters off the
 * board, and so makes room for more. */
#ifndef LAB_DIAGNOSE_PROCESS_LIST_H
#define LAB_DIAGNOSE_PROCESS_LIST_H

#include "lab/diagnose/board_map.h"
#include "lab/diagnose/roster.h"
#include "lab/inspect/pace.h"

/* One that is still on the board. */
struct tracked {
  int pidfd;            /* or -1 */
  struct board_map map; /* with its own clock */
  struct stretches stretches;
  struct history_mark mark;
  struct inspector inspector;
};

/* Big: keep it off the stack. */
struct process_list {
  const struct board_map *map;
  struct tracked *tracked[BOARD_PROCESSES]; /* or NULL */
  struct pace pace;
  struct roster roster;
};

/* For a zeroed one. */
void process_list_open(struct process_list *list, const struct board_map *map, int64_t least_stall);

/* Sleeps for a moment, or until a process ends or `fd` is readable. Then looks at the board. */
void process_list_wait(struct process_list *list, int fd);

/* Enters those that are left, and closes the roster. */
void process_list_close(struct process_list *list);

#endif
