/* convoy-server as the server under test, and the client of its control socket. */
#ifndef LAB_MEASURE_SUBJECT_CONVOY_H
#define LAB_MEASURE_SUBJECT_CONVOY_H

#include "lab/measure/subject_kind.h"

extern const struct subject_kind subject_convoy;

struct server_spec server_convoy(void);

/* Sends a control command, and returns its reply or NULL. */
json_t *subject_ask(struct subject *subject, const char *command, struct error *error);
int subject_set(struct subject *subject, const char *name, const char *value, struct error *error);

#endif
