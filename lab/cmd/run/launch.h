/* A command that runs as if we were not there: in our process group, with our streams, and with
 * every signal that is meant for it. */
#ifndef LAB_CMD_RUN_LAUNCH_H
#define LAB_CMD_RUN_LAUNCH_H

#include "common/json.h"
#include "lab/cmd/run/witness.h"

enum { EXIT_NOT_EXECUTABLE = 126, EXIT_NOT_FOUND = 127 };

struct launch {
  pid_t pid;
  int status;  /* as from wait, once it has ended */
  int signals; /* readable when launch_attend has something to do */
  struct witness witness;
};

/* `variables` are added to its environment, and an empty one is taken out; NULL for none. Returns
 * 0, or the exit status for a command that cannot be run. */
int launch_start(struct launch *launch, char **argv, json_t *variables, struct error *error);

/* Passes signals on. Returns whether it still runs. */
bool launch_attend(struct launch *launch);

/* Returns its exit status. If a signal ended it, the same signal ends us. */
int launch_end_alike(const struct launch *launch);

#endif
