#include "lab/measure/subject_command.h"

#include "lab/measure/child_log.h"
#include "lab/measure/server_http.h"
#include "lab/measure/server_name.h"
#include "lab/result/template.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

static unsigned placeholders_in(const char *template, struct error *error) {
  const struct setup setup = setup_default();
  unsigned uses;
  json_t *argv = template_expand(template, &setup, 1, &uses, error);
  uses = argv ? uses : 0;
  json_decref(argv);
  return uses;
}

int server_command(struct server_spec *server, const char *template, struct error *error) {
  if (placeholders_in(template, error) == 0)
    return -1;
  *server = (struct server_spec){server_name_of(template), SERVER_COMMAND, template};
  return is_utf8(template) ? 0 : fail_with(error, "the command is not UTF-8");
}

bool server_takes_spinners(const struct server_spec *server) {
  struct error error;
  return server->kind != SERVER_COMMAND || placeholders_in(server->command, &error) & USES_SPINNERS;
}

static bool has_interval(const struct server_spec *server) {
  struct error error;
  return placeholders_in(server->command, &error) & USES_INTERVAL;
}

static bool needs_shell(const char *program) {
  return strchr(program, '=') || strcmp(program, "cd") == 0;
}

static int check(const struct server_spec *server, const struct setup *setup, struct error *error) {
  if (setup->placement == PLACEMENT_SPINNERS_APART || setup->placement == PLACEMENT_SMT_SIBLINGS)
    return fail_with(error, "--placement %s: it can only be pinned as a whole",
                     placement_name((size_t)setup->placement));
  if (!server_takes_spinners(server) && setup->settings.spinners > 0)
    return fail_with(error, "--spinners: its command has no {spinners}");
  return subject_check_axes(
      setup, axis_named("spinners") | (server->beside.path ? axis_named("beside-connections") : 0),
      error);
}

int subject_explain_fault(const struct subject *subject, const struct http_target *target,
                          const struct error *fault, struct error *error) {
  struct text address = text_of("%s: ", address_format(&subject->address).s);
  char exception[sizeof subject->child.last_words];
  if (subject->kind != &subject_command)
    return fail_with(error, "%s", fault->text);
  /* Each run has another port, which would make one cause look like many. */
  size_t skipped = strncmp(fault->text, address.s, strlen(address.s)) == 0 ? strlen(address.s) : 0;
  bool raised = !subject->child.exited &&
                child_log_exception(subject->child.log, INT_MAX, exception, sizeof exception);
  return fail_with(error, "%s%s%s%s", fault->text + skipped,
                   target->path ? text_of(" (%s)", http_describe(target).s).s : "",
                   raised ? "; it logged " : "", raised ? exception : "");
}

static int start(struct subject *subject, struct error *error) {
  subject->reservation = address_reserve(&subject->address, error);
  if (subject->reservation < 0)
    return -1;

  unsigned uses;
  json_t *argv = template_expand(subject->server.command, &subject->setup, subject->address.port,
                                 &uses, error);
  const struct child_options options = {argv, &subject->places.io, .discard_output = true,
                                        .is_on_one_cpu = places_are_one_cpu(&subject->places),
                                        .variables = subject->variables};
  int status = argv ? child_start(&subject->child, &options, error) : -1;
  bool lacks_shell = argv && needs_shell(json_string_value(json_array_get(argv, 0)));
  json_decref(argv);
  if (status < 0)
    return -1;
  subject->first_socket =
      child_await_port(&subject->child, &subject->address, subject->timeout, error);
  if (subject->first_socket < 0)
    return fail_with(error, "the server never listened: it %s%s", error->text,
                     lacks_shell ? "; there is no shell, so begin with env or sh -c" : "");
  const struct http_target *http = &subject->server.http;
  if (!http->path)
    return 0;
  close(subject->first_socket); /* a server that takes one socket at a time would wait on it */
  subject->first_socket = 0;
  return subject_await_http(subject, http, error) < 0
             ? subject_explain_fault(subject, http, error, error)
             : 0;
}

const struct subject_kind subject_command = {check, has_interval, start, NULL, NULL};
