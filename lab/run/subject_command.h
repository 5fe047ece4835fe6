/* A user's own echo server as the server under test. All that we know of it is its command line. */
#ifndef LAB_RUN_SUBJECT_COMMAND_H
#define LAB_RUN_SUBJECT_COMMAND_H

#include "lab/run/subject_kind.h"

extern const struct subject_kind subject_command;

json_t *server_command(const char *template, struct error *error);

/* False for a command without {spinners}. */
bool server_takes_spinners(const json_t *server);

#endif
