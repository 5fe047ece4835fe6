/* Our side of the board: making it, and telling a child where it is. */
#ifndef LAB_DIAGNOSE_SHARE_H
#define LAB_DIAGNOSE_SHARE_H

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
  int64_t io_share; /* 0 for the default */
};

int share_open(struct share *share, const struct probe_request *request, struct error *error);

/* The value of BOARD_VARIABLE. */
struct text share_address(const struct share *share);

/* An object with the environment that puts a program under the probe, or NULL. With no
 * `share`, nothing is watched. */
json_t *share_variables(const struct share *share, const struct probe_request *request,
                        struct error *error);

void share_close(struct share *share);

#endif
