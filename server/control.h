/* The control socket: carries lines to command.c and its replies back. */
#ifndef SERVER_CONTROL_H
#define SERVER_CONTROL_H

#include "server/state.h"

#include <uv.h>

struct control {
  struct server *server;
  const char *path; /* NULL unless open */
  uv_pipe_t listener;
  LIST_HEAD(, control_client) clients;
};

/* Replaces a socket that a dead server left at `path`, and nothing else. */
int control_open(struct control *control, uv_loop_t *loop, const char *path, struct error *error);

/* The loop has to run once more afterwards. */
void control_close(struct control *control);

#endif
