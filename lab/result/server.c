#include "lab/result/server.h"

#include <string.h>

static const char *const kinds[] = {
    [SERVER_UNKNOWN] = "",
    [SERVER_CONVOY] = "convoy",
    [SERVER_PYTHON] = "python",
    [SERVER_COMMAND] = "command",
};

static const struct target_keys {
  const char *path, *method, *body, *body_hash;
} http_keys = {"http", "method", "body", "body_hash"},
  beside_keys = {"beside", "beside_method", "beside_body", "beside_body_hash"};

static const char *text_or_null(const json_t *json, const char *key) {
  return json_string_value(field_at(json, key));
}

static struct flag_texts headers_from_json(const json_t *array) {
  struct flag_texts headers = {0};
  for (size_t i = 0; i < json_array_size(array) && i < FLAG_MAX_REPEATS; i++) {
    const char *header = json_string_value(json_array_get(array, i));
    headers.items[headers.count++] = header ? header : "";
  }
  return headers;
}

static struct http_target target_from_json(const json_t *json, const struct target_keys *keys) {
  struct http_target target = {text_or_null(json, keys->path),
                               headers_from_json(field_at(json, "headers")),
                               text_or_null(json, keys->method), text_or_null(json, keys->body)};
  snprintf(target.body_hash, sizeof target.body_hash, "%s", field_text(json, keys->body_hash));
  return target;
}

struct server_spec server_from_json(const json_t *json) {
  struct server_spec server = {
      .name = text_of("%s", field_text(json, "name")),
      .command = field_text(json, "command"),
      .probe = json_is_true(field_at(json, "probe")),
      .web = text_or_null(json, "web"),
      .http = target_from_json(json, &http_keys),
      .beside = target_from_json(json, &beside_keys),
  };
  snprintf(server.policy, sizeof server.policy, "%s", field_text(json, "policy"));
  for (enum server_kind kind = SERVER_CONVOY; kind < COUNT_OF(kinds); kind++)
    if (strcmp(field_text(json, "kind"), kinds[kind]) == 0)
      server.kind = kind;
  return server;
}

static json_t *headers_to_json(const struct flag_texts *headers) {
  json_t *array = json_array();
  for (size_t i = 0; i < headers->count; i++)
    json_array_append_new(array, json_string(headers->items[i]));
  return array;
}

/* Unlike field_put_text, it changes no character: these texts are run and sent. */
static void put_exactly(json_t *json, const char *key, const char *text) {
  if (text)
    json_object_set_new(json, key, json_string(text));
}

static void put_target(json_t *json, const struct target_keys *keys,
                       const struct http_target *target) {
  put_exactly(json, keys->path, target->path);
  put_exactly(json, keys->method, target->method);
  put_exactly(json, keys->body, target->body_file);
  put_exactly(json, keys->body_hash, target->body_file ? target->body_hash : NULL);
}

json_t *server_to_json(const struct server_spec *server) {
  json_t *json = json_pack("{ss ss}", "name", server->name.s, "kind", kinds[server->kind]);
  if (server->kind == SERVER_CONVOY)
    return json;
  put_exactly(json, "command", server->command);
  field_put_text(json, "policy", *server->policy ? server->policy : NULL);
  put_exactly(json, "web", server->web);
  put_target(json, &http_keys, &server->http);
  put_target(json, &beside_keys, &server->beside);
  if (server->http.path)
    json_object_set_new(json, "headers", headers_to_json(&server->http.headers));
  if (server->probe)
    json_object_set_new(json, "probe", json_true());
  return json;
}
