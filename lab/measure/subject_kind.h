/* What the kinds of server under test share. */
#ifndef LAB_MEASURE_SUBJECT_KIND_H
#define LAB_MEASURE_SUBJECT_KIND_H

#include "common/address.h"
#include "lab/diagnose/service.h"
#include "lab/measure/child.h"
#include "lab/measure/topology.h"
#include "lab/result/server.h"

/* A zeroed one is stopped. */
struct subject {
  /* The caller's. */
  struct server_spec server;
  struct setup setup;
  int64_t timeout;   /* for starting, and for each command */
  const char *trace; /* convoy-server's --trace, or NULL */
  int64_t trace_events;
  bool where; /* the probe samples lines */

  /* It runs for as long as someone watches, so it gets a session of its own on every kernel. */
  bool on_stage;

  const struct subject_kind *kind;
  struct places places;
  struct child child;
  struct service probe;
  json_t *variables; /* for its environment, or NULL */
  struct address address;
  int reservation; /* of a command's port; 0 if none */
  int fd;          /* the control socket or the shared counters; 0 if none */
  /* The connection that showed a command to be listening, or 0. The load uses it, since some
   * servers accept only once. */
  int first_socket;
};

/* One for each kind, in a file of its own. */
struct subject_kind {
  int (*check)(const struct server_spec *server, const struct setup *setup, struct error *error);
  bool (*has_interval)(const struct server_spec *server);
  int (*start)(struct subject *subject, struct error *error);
  int (*begin)(struct subject *subject, struct error *error);     /* optional */
  json_t *(*stats)(struct subject *subject, struct error *error); /* optional */
};

/* Fails if `setup` leaves the default on an axis outside `honoured`. */
int subject_check_axes(const struct setup *setup, axis_set honoured, struct error *error);

/* Adds --io-cpus and --spinner-cpus, starts the program, and reads its "listening on" line. Takes
 * over `argv`. `options` has the rest, and may be NULL. */
int subject_launch(struct subject *subject, json_t *argv, const struct child_options *options,
                   struct error *error);

/* Fails if it has exited, waiting up to `grace` for that to show. */
int subject_check_alive(struct subject *subject, int64_t grace, struct error *error);

#endif
