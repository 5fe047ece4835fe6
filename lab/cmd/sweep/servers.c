#include "lab/cmd/sweep/servers.h"

#include "common/program.h"
#include "lab/measure/server_http.h"
#include "lab/measure/server_name.h"
#include "lab/measure/subject.h"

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
  if (http_check_headers(&options->http.headers, &error) < 0)
    usage_error("%s", error.text);
  if (options->pythons.count > 0)
    usage_error("--python runs an echo server, so it does not go with --http");
  if (options->commands.count == 0)
    usage_error("--http needs the service to start: add --server-cmd");
}

static void add_servers_of(json_t *servers, const char *flag, const struct flag_texts *texts,
                           json_t *(*describe)(const char *, struct error *)) {
  struct error error;
  for (size_t i = 0; i < texts->count; i++) {
    json_t *server = describe(texts->items[i], &error);
    if (!server)
      usage_error("--%s: %s", flag, error.text);
    json_array_append_new(servers, server);
  }
}

void servers_add(struct result *plan, const struct server_options *options) {
  json_t *servers = result_servers(plan);
  const struct flag_texts *names = &options->names;
  struct error error;
  if (names->count > 0 && names->count != options->commands.count)
    usage_error("--server-name: give one for each --server-cmd");
  check_http(options);
  add_servers_of(servers, "python", &options->pythons, server_python);
  add_servers_of(servers, "server-cmd", &options->commands, server_command);
  for (size_t i = 0; i < names->count; i++) {
    if (!*names->items[i])
      usage_error("--server-name: the name is empty");
    field_put_text(json_array_get(servers, 1 + options->pythons.count + i), "name",
                   names->items[i]);
  }
  server_names_tell_apart(servers); /* "convoy" stays taken, since reports know it by that name */

  for (size_t i = 1; i < json_array_size(servers); i++) {
    json_t *server = json_array_get(servers, i);
    if (options->http.path && server_set_http(server, &options->http, &error) < 0)
      usage_error("%s", error.text);
    if (options->probe && server_add_probe(server, &error) < 0)
      complain("%s, so it runs without", error.text);
  }
  if (options->http.path)
    json_array_remove(servers, 0);
}
