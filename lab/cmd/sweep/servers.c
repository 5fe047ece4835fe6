#include "lab/cmd/sweep/servers.h"

#include "common/program.h"
#include "lab/measure/server_name.h"
#include "lab/measure/subject.h"

#include <string.h>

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
     .help = "Send each --server-cmd GET requests for PATH, not echoes, and measure no other "
             "server. The defaults become --duration 1s --warmup 0.5s --timeout 30s"},
    {0},
};

bool servers_are_named(const struct server_options *options) {
  return options->pythons.count + options->commands.count > 0;
}

static void check_http(const struct server_options *options) {
  const char *path = options->http.path;
  struct error error;
  if (!path && options->http.headers.count > 0)
    usage_error("--header needs --http PATH");
  if (!path)
    return;
  if (*path != '/')
    usage_error("--http: '%s' is not a path, such as /; the sweep starts the server itself, and "
                "https is not spoken",
                text_excerpt(path, QUOTED_BYTES).s);
  if (http_check_path(path, &error) < 0)
    usage_error("--http: %s", error.text);
  if (http_check_target(&options->http, &error) < 0)
    usage_error("%s", error.text);
  for (size_t i = 0; i < options->http.headers.count; i++)
    if (!is_utf8(options->http.headers.items[i]))
      usage_error("--header: '%s' is not UTF-8",
                  text_excerpt(options->http.headers.items[i], QUOTED_BYTES).s);
  if (options->pythons.count > 0)
    usage_error("--python runs an echo server, so it does not go with --http");
  if (options->commands.count == 0)
    usage_error("--http needs the service to start: add --server-cmd");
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
  check_http(options);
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
    server->http = options->http;
    if (options->probe && server_add_probe(server, &error) < 0)
      complain("%s, so it runs without", error.text);
  }
  if (options->http.path)
    memmove(servers->at, servers->at + 1, --servers->count * sizeof *servers->at);
}
