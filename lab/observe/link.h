/* Our side of a probe in a running process: its place in its family, and its board. */
#ifndef LAB_OBSERVE_LINK_H
#define LAB_OBSERVE_LINK_H

#include "lab/diagnose/board_map.h"
#include "lab/observe/mappings.h"
#include "probe/family.h"

/* A zeroed one is closed. */
struct link {
  pid_t pid;
  uint32_t own_pid; /* as the process knows it */
  struct family *family;
  member_t *member;
  uint64_t family_id;
  struct board_map map; /* its `board` is NULL until the process has a record */
  size_t index;         /* of that record */
};

/* It stays closed if the process is in no family of this release, or if that is out of reach. In
 * the second case it returns why, and otherwise NULL. */
const char *link_open(struct link *link, pid_t pid, const struct mappings *mappings);
void link_close(struct link *link);

/* False once the process has become another program. */
bool link_is_current(const struct link *link, const struct mappings *mappings);

/* It counts until LEASE_NS after `now`. */
void link_renew(const struct link *link, int64_t now);

/* VISIBILITY_WATCHED, unless its probe has found the interpreter to be one that it cannot follow.
 */
enum visibility link_visibility(const struct link *link);

/* The first does nothing in a Python that the probe may not cure. LEND_NO_SHARE leaves the share
 * as it is. It returns whether it changed anything. */
bool link_lend(const struct link *link, bool lends, unsigned io_share);
bool link_lends(const struct link *link);

enum link_board {
  LINK_BOARD_OPEN,
  LINK_BOARD_NOT_YET, /* no thread has come for the GIL since it was told to count */
  LINK_BOARD_IMPOSSIBLE,
  LINK_BOARD_OUT_OF_REACH
};

enum link_board link_find_board(struct link *link);

#endif
