/* The server under test: convoy-server, a Python interpreter, or a user's command. It is always a
 * process of its own, on loopback. */
#ifndef LAB_RUN_SUBJECT_H
#define LAB_RUN_SUBJECT_H

#include "common/address.h"
#include "lab/probe/service.h"
#include "lab/run/child.h"
#include "lab/run/topology.h"

/* A server is described by an object with "name", "kind", and for the other kinds "command", and
 * "policy" if that is known. With "probe" true it runs under the probe. */
json_t *server_convoy(void);
json_t *server_python(const char *executable, struct error *error);
json_t *server_command(const char *template, struct error *error);

/* A Python server's interpreter with a small web service in gunicorn, waitress or uvicorn. It has
 * "http", the path to ask for. */
json_t *server_web(const json_t *python, const char *module);

/* Fails, with the reason, if the server cannot be run as `setup` asks. */
int server_check(const json_t *server, const struct setup *setup, struct error *error);

/* Puts a server under the probe, or fails if it is known to be out of the probe's reach. */
int server_add_probe(json_t *server, struct error *error);
bool server_has_probe(const json_t *server);

/* False for a server that goes its own way, whatever interval is asked for. */
bool server_has_interval(const json_t *server);

/* A zeroed one is stopped. */
struct subject {
  /* The caller's. */
  const json_t *server;
  struct setup setup;
  int64_t timeout;   /* for starting, and for each command */
  int64_t rate;      /* of the load, or 0 for a closed loop */
  const char *trace; /* convoy-server's --trace, or NULL */
  int64_t trace_events;
  bool where; /* the probe samples lines */

  /* It runs for as long as someone watches, so it gets a session of its own. Linux 6.18 stops
   * charging a session whose threads wake each other on one CPU while it also computes on another,
   * and then runs nothing else on the first: not the terminal, nor its own workers. */
  bool on_stage;

  const struct subject_kind *kind;
  struct places places;
  struct child child;
  struct service probe;
  json_t *variables; /* for its environment, or NULL */
  struct address address;
  int fd; /* the control socket or the shared counters; 0 if none */
  /* The connection that showed a command to be listening, or 0. The load uses it, since some
   * servers accept only once. */
  int first_socket;
};

/* Returns once it listens. convoy-server starts without its spinners, so that connections do not
 * have to queue for the lock to be accepted; subject_begin adds them. Stop it even if it fails. */
int subject_start(struct subject *subject, struct error *error);
int subject_begin(struct subject *subject, struct error *error);

/* Works out `places` from the setup. */
int subject_place(struct subject *subject, struct error *error);

/* Counters, in the shape of convoy-server's stats, as far as this server has them. It also starts
 * the longest waits afresh. */
json_t *subject_stats(struct subject *subject, struct error *error);

/* Fails if it has exited, waiting up to `grace` for that to show. */
int subject_check_alive(struct subject *subject, int64_t grace, struct error *error);

void subject_stop(struct subject *subject);

/* convoy-server only: sends a control command, and returns its reply or NULL. */
json_t *subject_ask(struct subject *subject, const char *command, struct error *error);
int subject_set(struct subject *subject, const char *name, const char *value, struct error *error);

/* One for each kind, in a file of its own. */
struct subject_kind {
  const char *name;
  int (*check)(const json_t *server, const struct setup *setup, struct error *error);
  bool (*has_interval)(const json_t *server);
  int (*start)(struct subject *subject, struct error *error);
  int (*begin)(struct subject *subject, struct error *error);     /* optional */
  json_t *(*stats)(struct subject *subject, struct error *error); /* optional */
};

extern const struct subject_kind subject_convoy, subject_python, subject_command;

/* For the kinds. */

/* Fails if `setup` leaves the default on an axis outside `honoured`. */
int subject_check_axes(const struct setup *setup, axis_set honoured, struct error *error);

/* Adds --io-cpus and --spinner-cpus, starts the program, and reads its "listening on" line. Takes
 * over `argv`. `options` has the rest, and may be NULL. */
int subject_launch(struct subject *subject, json_t *argv, const struct child_options *options,
                   struct error *error);

#endif
