#include "lab/measure/server_http.h"

#include "common/program.h"
#include "common/terminal.h"

#include <stdlib.h>

#define POLL (5 * MS)
#define RETRY (100 * MS)

/* Bad gateway, unavailable, gateway time-out: what a service says while it starts. */
#define FIRST_STARTING_STATUS 502
#define LAST_STARTING_STATUS 504
#define NOT_MODIFIED 304

static int check_target(const struct http_target *target, struct error *error) {
  struct http_body body;
  if (http_check_target(target, error) < 0 || http_read_body(target, &body, error) < 0)
    return -1;
  free(body.bytes);
  return 0;
}

int server_check_targets(const struct server_spec *server, struct error *error) {
  return check_target(&server->http, error) < 0 ? -1 : check_target(&server->beside, error);
}

struct load_options subject_load_options(const struct subject *subject,
                                         const struct http_target *target) {
  struct load_options options = {0};
  flags_set_defaults(load_flags, &options);
  options.address = subject->address;
  options.http = *target;
  options.cpus = subject->places.load;
  return options;
}

int load_start_with_body(struct load **load, struct load_options options, struct error *error) {
  if (http_read_body(&options.http, &options.body, error) < 0)
    return -1;
  int status = load_start(load, &options, error);
  free(options.body.bytes);
  return status;
}

enum readiness { READY, NOT_YET, NEVER };

static enum readiness judge(const struct load_state *state, struct error *error) {
  int status = state->status;
  bool is_starting = state->faults[FAULT_BAD_REPLY] == 0 &&
                     (state->faults[FAULT_STATUS] == 0 ||
                      (status >= FIRST_STARTING_STATUS && status <= LAST_STARTING_STATUS));
  *error = state->first_error;
  return state->errors == 0 ? READY : is_starting ? NOT_YET : NEVER;
}

/* Once for each path, though every run asks. */
static void warn_of_redirect(const struct http_target *target, bool is_beside, int status) {
  static bool has_warned[2];
  if (status / 100 != 3 || status == NOT_MODIFIED || has_warned[is_beside])
    return;
  has_warned[is_beside] = true;
  progress_clear();
  complain("%s gives a redirect (%d), so that is what is measured; it is not followed",
           http_describe(target).s, status);
}

/* One request, on a connection of its own. `error` gets the reason unless it is READY. */
static enum readiness ask(struct subject *subject, const struct http_target *target,
                          int64_t deadline, struct error *error) {
  struct load_options options = subject_load_options(subject, target);
  options.rate = 1;
  struct load *load;
  if (load_start_with_body(&load, options, error) < 0)
    return NOT_YET;

  struct load_state state = {0};
  while (state.served == 0 && state.errors == 0 && clock_now() < deadline && !interrupted() &&
         child_poll(&subject->child, POLL))
    load_harvest(load, NULL, &state);
  load_stop(load);
  warn_of_redirect(target, target == &subject->server.beside, state.status);
  if (state.served > 0 || state.errors > 0)
    return judge(&state, error);
  error_set(error, "no reply");
  return NOT_YET;
}

int subject_await_http(struct subject *subject, const struct http_target *target,
                       struct error *error) {
  int64_t deadline = clock_now() + subject->timeout;
  for (bool is_first = true;; is_first = false) {
    /* An attempt that the deadline cuts short says less than the one before. */
    struct error lesser;
    bool is_late = !is_first && deadline - clock_now() < subject->timeout / 10;
    enum readiness readiness = ask(subject, target, deadline, is_late ? &lesser : error);
    if (is_late && readiness == NEVER)
      *error = lesser;
    if (readiness == READY)
      return 0;
    if (subject_check_alive(subject, RETRY, error) < 0 || readiness == NEVER)
      return -1;
    if (clock_now() >= deadline || interrupted())
      return fail_with(error, "the server was not ready in %s (--timeout): %s",
                       format_duration((double)subject->timeout).s, error->text);
  }
}
