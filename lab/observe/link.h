/* Our side of a probe in a running process: its control block, and its board. */
#ifndef LAB_OBSERVE_LINK_H
#define LAB_OBSERVE_LINK_H

#include "lab/diagnose/snapshot.h"
#include "lab/observe/mappings.h"
#include "probe/control.h"

/* Counting goes on for this long after link_renew. */
#define LEASE (2 * SECOND)

/* A zeroed one is closed. */
struct link {
  pid_t pid;
  struct control *control;
  uint64_t control_id;
  struct board_map map; /* its `board` is NULL until the process has one */
  size_t index;         /* of the process's record there */
};

/* Returns 0; ENOENT if the process has no control block of this release; or EACCES. */
int link_open(struct link *link, pid_t pid, const struct mappings *mappings);
void link_close(struct link *link);

/* False once the process has become another program. */
bool link_is_current(const struct link *link, const struct mappings *mappings);

void link_renew(const struct link *link, int64_t now);
void link_lend(const struct link *link, bool lends);

enum link_board {
  LINK_BOARD_OPEN,
  LINK_BOARD_NOT_YET, /* no thread has come for the GIL since it was told to count */
  LINK_BOARD_IMPOSSIBLE,
  LINK_BOARD_OUT_OF_REACH
};

enum link_board link_find_board(struct link *link);

#endif
