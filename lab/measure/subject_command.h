/* A user's own echo server as the server under test. All that we know of it is its command line. */
#ifndef LAB_MEASURE_SUBJECT_COMMAND_H
#define LAB_MEASURE_SUBJECT_COMMAND_H

#include "lab/measure/subject_kind.h"

extern const struct subject_kind subject_command;

int server_command(struct server_spec *server, const char *template, struct error *error);

/* False for a command without {spinners}. */
bool server_takes_spinners(const struct server_spec *server);

/* Rewords a fault that the load has found, with what the server's log and kind add to it. */
int subject_explain_fault(const struct subject *subject, const struct http_target *target,
                          const struct error *fault, struct error *error);

#endif
