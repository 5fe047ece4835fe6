#include "lab/measure/subject_kind.h"

#include <string.h>

#define LISTENING "listening on "

int subject_check_axes(const struct setup *setup, axis_set honoured, struct error *error) {
  const struct setup usual = setup_default();
  honoured |= axis_named("policy") | axis_named("interval") | axis_named("io-share") |
              axis_named("placement") | axis_named("connections") | axis_named("rate");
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
  all.is_on_one_cpu = places_are_one_cpu(&subject->places);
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

int subject_check_alive(struct subject *subject, int64_t grace, struct error *error) {
  int64_t deadline = clock_now() + grace;
  while (child_poll(&subject->child, min64(grace, 5 * MS)))
    if (clock_now() >= deadline)
      return 0;
  child_explain_exit(&subject->child, error);
  return fail_with(error, "the server %s", error->text);
}
