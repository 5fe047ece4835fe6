#include "lab/measure/subject_convoy.h"

#include "common/program.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/un.h>
#include <unistd.h>

struct server_spec server_convoy(void) {
  return (struct server_spec){text_of("convoy"), SERVER_CONVOY, ""};
}

struct reply_reader {
  int fd;
  int64_t deadline;
  bool at_end;
};

/* Feeds the parser up to the newline that ends a reply. */
static size_t read_reply(void *buffer, size_t size, void *arg) {
  struct reply_reader *reader = arg;
  struct pollfd socket = {.fd = reader->fd, .events = POLLIN};
  while (!reader->at_end && clock_now() < reader->deadline && !interrupted()) {
    if (poll(&socket, 1, 50) <= 0)
      continue;
    ssize_t count = read(reader->fd, buffer, size);
    reader->at_end = count <= 0 || ((char *)buffer)[count - 1] == '\n';
    return count > 0 ? (size_t)count : 0;
  }
  return 0;
}

json_t *subject_ask(struct subject *subject, const char *command, struct error *error) {
  struct reply_reader reader = {subject->fd, clock_now() + subject->timeout, false};
  json_t *reply = dprintf(subject->fd, "%s\n", command) > 0
                      ? json_load_callback(read_reply, &reader, 0, NULL)
                      : NULL;
  if (json_is_true(field_at(reply, "ok")))
    return reply;
  if (reply)
    error_set(error, "%s", field_text(reply, "error"));
  else if (subject_check_alive(subject, 100 * MS, error) == 0)
    error_set(error, "the server timed out: no answer on its control socket in %s",
              format_duration((double)subject->timeout).s);
  json_decref(reply);
  return NULL;
}

int subject_set(struct subject *subject, const char *name, const char *value, struct error *error) {
  json_t *reply = subject_ask(subject, text_of("set %s %s", name, value).s, error);
  int status = reply ? 0 : -1;
  json_decref(reply);
  return status;
}

static json_t *command_line(const struct subject *subject, const char *control) {
  struct settings settings = subject->setup.settings;
  settings.spinners = settings.chatty_spinners = 0;
  json_t *argv = argv_for_sibling("convoy-server");
  argv_add(argv, "--port=0");
  argv_add(argv, "--control=%s", control);
  for (const struct flag *flag = settings_flags; flag->name; flag++) {
    if (flag->field && flag->kind != FLAG_SWITCH)
      argv_add(argv, "--%s=%s", flag->name, flag_format(flag, flag_get(flag, &settings)).s);
    else if (flag->field && flag_get(flag, &settings))
      argv_add(argv, "--%s", flag->name);
  }
  if (subject->trace) {
    argv_add(argv, "--trace=%s", subject->trace);
    argv_add(argv, "--trace-events=%lld", (long long)subject->trace_events);
  }
  return argv;
}

/* The socket's folder lives only until we are connected, so a kill leaves nothing behind. */
static int start(struct subject *subject, struct error *error) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  char folder[sizeof address.sun_path - 8];
  const char *base = getenv("TMPDIR");
  if (!base || strlen(base) + 16 > sizeof folder || access(base, W_OK) != 0)
    base = "/tmp";
  snprintf(folder, sizeof folder, "%s/convoy-XXXXXX", base);
  if (!mkdtemp(folder))
    return fail_with(error, "cannot make a folder in %s: %s", base, strerror(errno));
  snprintf(address.sun_path, sizeof address.sun_path, "%s/ctl", folder);

  int status = subject_launch(subject, command_line(subject, address.sun_path), NULL, error);
  if (status == 0) {
    subject->fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (subject->fd < 0 || connect(subject->fd, (struct sockaddr *)&address, sizeof address) != 0) {
      status = fail_with(error, "cannot reach the server's control socket: %s", strerror(errno));
      subject_check_alive(subject, 100 * MS, error); /* its death would say more */
    }
  }
  if (status < 0)
    child_stop(&subject->child); /* or it might yet create the socket */
  unlink(address.sun_path);
  rmdir(folder);
  return status;
}

static int begin(struct subject *subject, struct error *error) {
  const struct settings *settings = &subject->setup.settings;
  if (subject_set(subject, "spinners", units_exact(QUANTITY_COUNT, settings->spinners).s, error) <
      0)
    return -1;
  return subject_set(subject, "chatty-spinners",
                     units_exact(QUANTITY_COUNT, settings->chatty_spinners).s, error);
}

static json_t *stats(struct subject *subject, struct error *error) {
  return subject_ask(subject, "mark", error);
}

static int check(const struct server_spec *server, const struct setup *setup, struct error *error) {
  (void)server;
  if (setup->beside_connections > 0)
    return fail_with(error, "--beside-connections: it speaks no HTTP");
  return settings_check(&setup->settings, error);
}

static bool has_interval(const struct server_spec *server) {
  (void)server;
  return true;
}

const struct subject_kind subject_convoy = {check, has_interval, start, begin, stats};
