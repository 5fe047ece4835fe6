#include "lab/measure/subject.h"

#include "lab/diagnose/policies.h"

#include <string.h>
#include <unistd.h>

static const struct subject_kind *kind_of(const struct server_spec *server) {
  static const struct subject_kind *const kinds[] = {
      [SERVER_CONVOY] = &subject_convoy,
      [SERVER_PYTHON] = &subject_python,
      [SERVER_COMMAND] = &subject_command,
  };
  return kinds[server->kind];
}

int server_add_probe(struct server_spec *server, struct error *error) {
  if (server->kind == SERVER_PYTHON && strcmp(server->policy, "cpython") != 0)
    return fail_with(error, "%s has no GIL that the probe can watch", server->name.s);
  server->probe = true;
  return 0;
}

static const char *policy_of(const struct setup *setup) {
  return convoy_gil_policy_name((size_t)setup->settings.policy);
}

int server_check(const struct server_spec *server, const struct setup *setup, struct error *error) {
  struct places places;
  if (!kind_of(server))
    return fail_with(error, "the server is of no known kind");
  if (topology_place(topology_here(), setup->placement, &places, error) < 0)
    return -1;
  if (server->probe && !probe_policy_named(policy_of(setup), error))
    return -1;
  if (kind_of(server)->check(server, setup, error) < 0)
    return fail_with(error, "%s cannot honour %s", server->name.s, error->text);
  return 0;
}

bool server_has_interval(const struct server_spec *server) {
  return !kind_of(server) || server->probe || kind_of(server)->has_interval(server);
}

int subject_place(struct subject *subject, struct error *error) {
  return topology_place(topology_here(), subject->setup.placement, &subject->places, error);
}

int subject_start(struct subject *subject, struct error *error) {
  if (server_check(&subject->server, &subject->setup, error) < 0 ||
      subject_place(subject, error) < 0)
    return -1;
  subject->kind = kind_of(&subject->server);
  const struct probe_request request = {policy_of(&subject->setup),
                                        subject->setup.settings.interval, subject->where,
                                        subject->trace != NULL, subject->setup.settings.io_share};
  /* In a mixed load any thread may serve either path, so what it does gives it no role. */
  if (subject->server.probe &&
      service_open(&subject->probe, &request,
                   subject->kind == &subject_python || subject->server.beside.path,
                   &subject->variables, error) < 0)
    return -1;
  return subject->kind->start(subject, error);
}

int subject_begin(struct subject *subject, struct error *error) {
  return subject->kind->begin ? subject->kind->begin(subject, error) : 0;
}

json_t *subject_stats(struct subject *subject, struct error *error) {
  json_t *stats = subject->kind->stats ? subject->kind->stats(subject, error) : json_object();
  if (!stats || !subject->server.probe || service_add_stats(&subject->probe, stats, error) == 0)
    return stats;
  json_decref(stats);
  return NULL;
}

void subject_stop(struct subject *subject) {
  child_stop(&subject->child);
  service_close(&subject->probe);
  json_decref(subject->variables);
  subject->variables = NULL;
  if (subject->fd > 0)
    close(subject->fd);
  if (subject->first_socket > 0)
    close(subject->first_socket);
  if (subject->reservation > 0)
    close(subject->reservation);
  subject->fd = subject->first_socket = subject->reservation = 0;
}
