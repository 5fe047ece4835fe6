#include "lab/measure/subject_python.h"

#include "lab/assets.h"

#include <convoy/gil.h>
#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define COUNTER_STRIDE 64 /* as in echo_server.py */

static json_t *command_line(const char *executable) {
  json_t *argv = json_array();
  argv_add(argv, "%s", executable);
  argv_add(argv, "-");
  return argv;
}

/* The server needs only the standard library, and a module of the user's must not replace one. The
 * script itself takes the current folder off its path. */
static const struct child_options script = {.input = asset_echo_server_py, .unset = "PYTHONPATH"};

static int read_description(struct server_spec *server, const char *output, struct error *error) {
  json_t *reply = json_loads(output, 0, NULL);
  server->name = text_of("%s", field_text(reply, "name"));
  snprintf(server->policy, sizeof server->policy, "%s", field_text(reply, "policy"));
  json_decref(reply);
  return *server->name.s ? 0 : fail_with(error, "did not answer as Python does");
}

int server_python(struct server_spec *server, const char *executable, struct error *error) {
  *server = (struct server_spec){.kind = SERVER_PYTHON, .command = executable};
  if (!is_utf8(executable))
    return fail_with(error, "'%s' is not UTF-8", executable);
  json_t *argv = command_line(executable);
  argv_add(argv, "--describe");
  struct child_options options = script;
  options.argv = argv;
  struct child child;
  bool answered = child_start(&child, &options, error) == 0 &&
                  child_await(&child, NULL, 10 * SECOND, error) == 0 &&
                  read_description(server, child.output, error) == 0;
  child_stop(&child);
  json_decref(argv);
  return answered ? 0 : fail_with(error, "'%s' %s", executable, error->text);
}

struct server_spec server_web(const struct server_spec *python, const char *module) {
  struct server_spec server = *python;
  server.web = module;
  server.http.path = "/";
  return server;
}

/* A lock that the library has no policy for is taken to be like CPython's. */
static bool uses(const struct server_spec *server, unsigned setting) {
  struct error error;
  int64_t policy = 0;
  choice_parse(convoy_gil_policy_name, server->policy, &policy, &error);
  return convoy_gil_policy_uses((size_t)policy) & setting;
}

static bool has_interval(const struct server_spec *server) {
  return uses(server, CONVOY_GIL_USES_INTERVAL);
}

static int check(const struct server_spec *server, const struct setup *setup, struct error *error) {
  axis_set honoured = axis_named("spinners") | axis_named("socket-timeout") |
                      axis_named("timer-slack") | axis_named("request-releases");
  if (setup->settings.spinner_mode == MODE_PROCESS)
    honoured |= axis_named("spinner-mode");
  if (uses(server, CONVOY_GIL_USES_TICKS))
    honoured |= axis_named("ticks");
  return subject_check_axes(setup, honoured, error);
}

static int start(struct subject *subject, struct error *error) {
  const struct settings *settings = &subject->setup.settings;
  subject->fd = memfd_create("counters", MFD_CLOEXEC);
  if (subject->fd < 0 || ftruncate(subject->fd, (settings->spinners + 1) * COUNTER_STRIDE) != 0)
    return fail_with(error, "cannot share memory with the server: %s", strerror(errno));

  json_t *argv = command_line(subject->server.command);
  argv_add(argv, "--counters-fd=%d", CHILD_SHARED_FD);
  argv_add(argv, "--interval=%.9f", to_seconds(settings->interval));
  argv_add(argv, "--ticks=%lld", (long long)settings->ticks);
  argv_add(argv, "--spinners=%lld", (long long)settings->spinners);
  argv_add(argv, "--spinner-mode=%s", spinner_mode_name((size_t)settings->spinner_mode));
  argv_add(argv, "--socket-timeout=%.9f", to_seconds(settings->socket_timeout));
  argv_add(argv, "--timer-slack-ns=%lld", (long long)settings->timer_slack);
  argv_add(argv, "--request-releases=%lld", (long long)settings->request_releases);
  struct child_options options = script;
  options.shared_fd = subject->fd;
  if (subject->server.web) {
    argv_add(argv, "--web=%s", subject->server.web);
    options.input = asset_web_server_py;
  }
  return subject_launch(subject, argv, &options, error);
}

static json_t *stats(struct subject *subject, struct error *error) {
  json_t *threads = json_array();
  json_int_t total = 0;
  for (int64_t i = 0; i < subject->setup.settings.spinners; i++) {
    int64_t work;
    if (pread(subject->fd, &work, sizeof work, i * COUNTER_STRIDE) != sizeof work) {
      error_set(error, "cannot read the spinners' counters");
      json_decref(threads);
      return NULL;
    }
    total += work;
    json_array_append_new(threads, json_pack("{ss ss sI}", "name", text_of("spin-%d", (int)i + 1).s,
                                             "role", "spinner", "work", (json_int_t)work));
  }
  return json_pack("{sf so s{s{sI} s{si}}}", "elapsed_s", to_seconds(clock_now()), "threads",
                   threads, "totals", "spinner", "work", total, "chatty", "work", 0);
}

const struct subject_kind subject_python = {check, has_interval, start, NULL, stats};
