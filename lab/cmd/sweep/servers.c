#include "lab/cmd/sweep/servers.h"

#include "common/program.h"
#include "lab/measure/server_name.h"
#include "lab/measure/subject.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define AT(member) offsetof(struct server_options, member)

const struct flag server_flags[] = {
    {"python", FLAG_TEXTS, AT(pythons), .help = "Also measure this interpreter; may be repeated",
     .placeholder = "EXE"},
    {"server-cmd", FLAG_TEXTS, AT(commands), .placeholder = "TEMPLATE",
     .help = "Also measure this server, started without a shell. {port} is required; "
             "{host}, {spinners}, {interval} in seconds, {interval_ms} and {interval_us} are "
             "filled in too"},
    {"server-name", FLAG_TEXTS, AT(names), .placeholder = "NAME",
     .help = "What to call a --server-cmd in the report; one for each, in their order"},
    {"probe", FLAG_SWITCH, AT(probe),
     .help = "Run those servers under the probe, so that they report their waits and honour "
             "--interval and --policy"},
    {"http", FLAG_TEXT, AT(http.path), .placeholder = "PATH",
     .help = "Send each --server-cmd requests for PATH, not echoes, and measure no other "
             "server. The defaults become --duration 1s --warmup 0.5s --timeout 30s"},
    {"beside", FLAG_TEXT, AT(beside.path), .placeholder = "PATH",
     .help = "Load this second path too, such as a slow one. Its clients take the place of "
             "spinners, and its RPS that of their work"},
    {"beside-method", FLAG_TEXT, AT(beside.method), .placeholder = "NAME",
     .help = "The second path's method. Without this or the next, it has --method and --body"},
    {"beside-body", FLAG_TEXT, AT(beside.body_file), .placeholder = "FILE",
     .help = "The second path's body"},
    {0},
};

bool servers_are_named(const struct server_options *options) {
  return options->pythons.count + options->commands.count > 0;
}

static void check_path(const char *flag, const char *path) {
  struct error error;
  if (*path != '/')
    usage_error("--%s: '%s' is not a path, such as /; the sweep starts the server itself, and "
                "https is not spoken",
                flag, text_excerpt(path, QUOTED_BYTES).s);
  if (http_check_path(path, &error) < 0)
    usage_error("--%s: %s", flag, error.text);
}

static void check_utf8(const char *flag, const char *text) {
  if (!is_utf8(text))
    usage_error("--%s: '%s' is not UTF-8", flag, text_excerpt(text, QUOTED_BYTES).s);
}

/* Each run reads it again, and so does a resumed sweep. */
static void note_body(const char *flag, struct http_target *target) {
  struct error error;
  struct http_body body;
  struct stat file;
  if (!target->body_file)
    return;
  check_utf8(flag, target->body_file);
  if (stat(target->body_file, &file) == 0 && !S_ISREG(file.st_mode))
    usage_error("--%s: %s is not a plain file", flag, target->body_file);
  if (http_read_body(target, &body, &error) < 0)
    usage_error("--%s: %s", flag, error.text);
  memcpy(target->body_hash, body.hash, sizeof body.hash);
  free(body.bytes);
}

static void check_needs(const struct server_options *options) {
  const struct http_target *http = &options->http;
  const struct http_target *beside = &options->beside;
  const char *of_http = http->headers.count > 0 ? "header"
                        : http->method          ? "method"
                        : http->body_file       ? "body"
                        : beside->path          ? "beside"
                                                : NULL;
  if (of_http && !http->path)
    usage_error("--%s needs --http PATH", of_http);
  if ((beside->method || beside->body_file) && !beside->path)
    usage_error("--beside-%s needs --beside PATH", beside->method ? "method" : "body");
}

static struct http_target first_target(const struct server_options *options) {
  struct http_target target = options->http;
  struct error error;
  if (!target.path)
    return target;
  check_path("http", target.path);
  if (http_check_target(&target, &error) < 0)
    usage_error("%s", error.text);
  for (size_t i = 0; i < target.headers.count; i++)
    check_utf8("header", target.headers.items[i]);
  note_body("body", &target);
  if (options->pythons.count > 0)
    usage_error("--python runs an echo server, so it does not go with --http");
  if (options->commands.count == 0)
    usage_error("--http needs the service to start: add --server-cmd");
  return target;
}

static struct http_target second_target(const struct server_options *options,
                                        const struct http_target *first) {
  struct http_target target = options->beside;
  struct error error;
  if (!target.path)
    return target;
  check_path("beside", target.path);
  if (target.method && http_check_method(target.method, &error) < 0)
    usage_error("--beside-method: %s", error.text);
  note_body("beside-body", &target);
  if (!target.method && !target.body_file)
    target = *first;
  target.path = options->beside.path;
  target.headers = first->headers;
  return target;
}

static void add_servers_of(struct servers *servers, const char *flag,
                           const struct flag_texts *texts,
                           int (*describe)(struct server_spec *, const char *, struct error *)) {
  struct error error;
  for (size_t i = 0; i < texts->count; i++)
    if (describe(&servers->at[servers->count++], texts->items[i], &error) < 0)
      usage_error("--%s: %s", flag, error.text);
}

void servers_describe(struct servers *servers, const struct server_options *options) {
  const struct flag_texts *names = &options->names;
  struct error error;
  if (names->count > 0 && names->count != options->commands.count)
    usage_error("--server-name: give one for each --server-cmd");
  check_needs(options);
  const struct http_target http = first_target(options);
  const struct http_target beside = second_target(options, &http);
  servers->count = 0;
  servers->at[servers->count++] = server_convoy();
  add_servers_of(servers, "python", &options->pythons, server_python);
  add_servers_of(servers, "server-cmd", &options->commands, server_command);
  for (size_t i = 0; i < names->count; i++) {
    if (!*names->items[i])
      usage_error("--server-name: the name is empty");
    servers->at[1 + options->pythons.count + i].name = text_of("%s", names->items[i]);
  }
  /* "convoy" stays taken, since reports know it by that name. */
  server_names_tell_apart(servers->at, servers->count);

  for (struct server_spec *server = servers->at + 1; server < servers->at + servers->count;
       server++) {
    server->http = http;
    server->beside = beside;
    if (options->probe && server_add_probe(server, &error) < 0)
      complain("%s, so it runs without", error.text);
  }
  if (options->http.path)
    memmove(servers->at, servers->at + 1, --servers->count * sizeof *servers->at);
}
