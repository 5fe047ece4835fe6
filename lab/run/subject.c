#include "lab/run/subject.h"

#include "lab/probe/policies.h"

#include <string.h>
#include <unistd.h>

#define LISTENING "listening on "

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

int subject_check_axes(const struct setup *setup, axis_set honoured, struct error *error) {
  const struct setup usual = setup_default();
  honoured |= axis_named("policy") | axis_named("interval") | axis_named("placement") |
              axis_named("connections");
  for (size_t i = AXIS_SERVER + 1; axis_at(i); i++) {
    const struct flag *axis = axis_at(i);
    int64_t value = flag_get(axis, setup);
    if (!(honoured >> i & 1) && value != flag_get(axis, &usual))
      return axis->kind == FLAG_SWITCH
                 ? fail_with(error, "--%s", axis->name)
                 : fail_with(error, "--%s %s", axis->name, flag_format(axis, value).s);
  }
  return 0;
}

int subject_launch(struct subject *subject, json_t *argv, const struct child_options *options,
                   struct error *error) {
  if (CPU_COUNT(&subject->places.io) > 0) {
    argv_add(argv, "--io-cpus=%s", cpus_format(&subject->places.io).s);
    argv_add(argv, "--spinner-cpus=%s", cpus_format(&subject->places.spinners).s);
  }
  struct child *child = &subject->child;
  struct child_options all = options ? *options : (struct child_options){0};
  all.argv = argv;
  all.variables = subject->variables;
  all.own_session = subject->on_stage;
  int status = child_start(child, &all, error);
  json_decref(argv);
  if (status < 0)
    return -1;
  if (child_await(child, LISTENING, subject->timeout, error) < 0)
    return fail_with(error, "the server never listened: it %s", error->text);

  const char *address = strstr(child->output, LISTENING) + strlen(LISTENING);
  return address_parse(text_of("%.*s", (int)strcspn(address, "\n"), address).s, &subject->address,
                       error);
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
                                        subject->trace != NULL};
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

int subject_check_alive(struct subject *subject, int64_t grace, struct error *error) {
  int64_t deadline = clock_now() + grace;
  while (child_poll(&subject->child, min64(grace, 5 * MS)))
    if (clock_now() >= deadline)
      return 0;
  child_explain_exit(&subject->child, error);
  return fail_with(error, "the server %s", error->text);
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
