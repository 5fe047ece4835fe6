/* The server under test: convoy-server, a Python interpreter, or a user's command. It is always a
 * process of its own, on loopback. */
#ifndef LAB_MEASURE_SUBJECT_H
#define LAB_MEASURE_SUBJECT_H

#include "lab/measure/subject_command.h"
#include "lab/measure/subject_convoy.h"
#include "lab/measure/subject_python.h"

/* Fails, with the reason, if the server cannot be run as `setup` asks. */
int server_check(const struct server_spec *server, const struct setup *setup, struct error *error);

/* Puts a server under the probe, or fails if it is known to be out of the probe's reach. */
int server_add_probe(struct server_spec *server, struct error *error);

/* False for a server that goes its own way, whatever interval is asked for. */
bool server_has_interval(const struct server_spec *server);

/* Returns once it is ready. convoy-server starts without its spinners, so that connections do not
 * have to queue for the lock to be accepted; subject_begin adds them. Stop it even if it fails. */
int subject_start(struct subject *subject, struct error *error);
int subject_begin(struct subject *subject, struct error *error);

/* Works out `places` from the setup. */
int subject_place(struct subject *subject, struct error *error);

/* Counters, in the shape of convoy-server's stats, as far as this server has them. It also starts
 * the longest waits afresh. */
json_t *subject_stats(struct subject *subject, struct error *error);

void subject_stop(struct subject *subject);

#endif
