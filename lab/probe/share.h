/* Our side of the board: making it, and telling a child where it is. */
#ifndef LAB_PROBE_SHARE_H
#define LAB_PROBE_SHARE_H

#include "common/json.h"
#include "probe/board.h"

/* A zeroed one is closed. */
struct share {
  struct board *board;
  bool has_rings;
  int fd;
  int64_t opened_at;
  char name[32];
};

struct probe_request {
  const char *policy;
  int64_t interval; /* 0 for the program's own */
  bool where;
  bool trace;
};

/* Also returns, in `variables`, an object with the environment that puts a program under the
 * probe. */
int share_open(struct share *share, const struct probe_request *request, json_t **variables,
               struct error *error);
void share_close(struct share *share);

#endif
