#include "lab/measure/subject.h"

#include "lab/diagnose/policies.h"

#include <string.h>
#include <unistd.h>

static const struct subject_kind *kind_of(const json_t *server) {
  static const struct subject_kind *const kinds[] = {&subject_convoy, &subject_python,
                                                     &subject_command};
  for (size_t i = 0; i < COUNT_OF(kinds); i++)
    if (strcmp(field_text(server, "kind"), kinds[i]->name) == 0)
      return kinds[i];
  return NULL;
}

int server_add_probe(json_t *server, struct error *error) {
  if (kind_of(server) == &subject_python && strcmp(field_text(server, "policy"), "cpython") != 0)
    return fail_with(error, "%s has no GIL that the probe can watch", field_text(server, "name"));
  return json_object_set_new(server, "probe", json_true());
}

bool server_is_convoy(const json_t *server) {
  return kind_of(server) == &subject_convoy;
}

bool server_has_probe(const json_t *server) {
  return json_is_true(field_at(server, "probe"));
}

static const char *policy_of(const struct setup *setup) {
  return convoy_gil_policy_name((size_t)setup->settings.policy);
}

int server_check(const json_t *server, const struct setup *setup, struct error *error) {
  struct places places;
  if (!kind_of(server))
    return fail_with(error, "the server is of no known kind");
  if (topology_place(topology_here(), setup->placement, &places, error) < 0)
    return -1;
  if (server_has_probe(server) && !probe_policy_named(policy_of(setup), error))
    return -1;
  if (kind_of(server)->check(server, setup, error) < 0)
    return fail_with(error, "%s cannot honour %s", field_text(server, "name"), error->text);
  return 0;
}

bool server_has_interval(const json_t *server) {
  return !kind_of(server) || server_has_probe(server) || kind_of(server)->has_interval(server);
}

int subject_place(struct subject *subject, struct error *error) {
  return topology_place(topology_here(), subject->setup.placement, &subject->places, error);
}

int subject_start(struct subject *subject, struct error *error) {
  if (server_check(subject->server, &subject->setup, error) < 0 ||
      subject_place(subject, error) < 0)
    return -1;
  subject->kind = kind_of(subject->server);
  const struct probe_request request = {policy_of(&subject->setup),
                                        subject->setup.settings.interval, subject->where,
                                        subject->trace != NULL, subject->setup.settings.io_share};
  if (server_has_probe(subject->server) &&
      service_open(&subject->probe, &request, subject->kind == &subject_python, &subject->variables,
                   error) < 0)
    return -1;
  return subject->kind->start(subject, error);
}

int subject_begin(struct subject *subject, struct error *error) {
  return subject->kind->begin ? subject->kind->begin(subject, error) : 0;
}

json_t *subject_stats(struct subject *subject, struct error *error) {
  json_t *stats = subject->kind->stats ? subject->kind->stats(subject, error) : json_object();
  if (!stats || !server_has_probe(subject->server) ||
      service_add_stats(&subject->probe, stats, error) == 0)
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
  subject->fd = subject->first_socket = 0;
}
