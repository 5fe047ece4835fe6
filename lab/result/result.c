#include "lab/result/result.h"

#include "lab/result/file.h"

#include <string.h>

#define CELLS "cells"
#define SERVERS "servers"
#define PARTIAL "partial"

struct result result_open(json_t *document) {
  struct result result = {document};
  size_t i;
  json_t *cell;
  if (document_is_trace(document) || document_is_run(document))
    return result;
  json_array_foreach(field_at(document, CELLS), i, cell)
    cells_add(&result.cells, cell_from_json(cell));
  return result;
}

void result_close(struct result *result) {
  for (size_t i = 0; i < result->cells.count; i++)
    cell_free(result->cells.at[i]);
  cells_free(&result->cells);
  json_decref(result->document);
  result->document = NULL;
}

struct cell *result_add_cell(struct result *result, json_t *json) {
  struct cell *cell = cell_from_json(json);
  cells_add(&result->cells, cell);
  json_array_append_new(field_at(result->document, CELLS), json);
  return cell;
}

void result_drop_oldest_cell(struct result *result) {
  struct cells *cells = &result->cells;
  cell_free(cells->at[0]);
  memmove((void *)cells->at, (void *)(cells->at + 1), --cells->count * sizeof(struct cell *));
  json_array_remove(field_at(result->document, CELLS), 0);
}

json_t *result_to_json(const struct result *result) {
  for (size_t i = 0; i < result->cells.count; i++)
    cell_to_json(result->cells.at[i]);
  return result->document;
}

int result_save(const struct result *result, const char *path, struct error *error) {
  return document_save(result_to_json(result), path, error);
}

void result_add_server(struct result *result, const struct server_spec *server) {
  json_array_append_new(field_at(result->document, SERVERS), server_to_json(server));
}

size_t result_server_count(const struct result *result) {
  return json_array_size(field_at(result->document, SERVERS));
}

struct server_spec result_server(const struct result *result, size_t index) {
  return server_from_json(json_array_get(field_at(result->document, SERVERS), index));
}

struct server_spec result_server_of(const struct result *result, const struct cell *cell) {
  for (size_t i = 0; i < result_server_count(result); i++) {
    struct server_spec server = result_server(result, i);
    if (strcmp(server.name.s, cell->server) == 0)
      return server;
  }
  return server_from_json(NULL);
}

json_t *result_tables(const struct result *result) {
  return field_at(result->document, "tables");
}

json_t *result_settings(const struct result *result) {
  return field_at(result->document, "settings");
}

bool result_is_partial(const struct result *result) {
  return json_is_true(field_at(result->document, PARTIAL));
}

void result_set_partial(struct result *result, bool is_partial) {
  json_object_set_new(result->document, PARTIAL, json_boolean(is_partial));
}
