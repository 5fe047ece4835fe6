/* A result: its cells, and the document that they are saved in. */
#ifndef LAB_RESULT_RESULT_H
#define LAB_RESULT_RESULT_H

#include "lab/result/cells.h"
#include "lab/result/server.h"

struct result {
  json_t *document; /* the machine, the settings, the servers and the tables */
  struct cells cells;
};

/* Takes over a checked document. */
struct result result_open(json_t *document);
void result_close(struct result *result);

/* Takes over `json`, which has the new cell's axes. */
struct cell *result_add_cell(struct result *result, json_t *json);
void result_drop_oldest_cell(struct result *result);

/* Brings the document's cells up to date, and lends it. */
json_t *result_to_json(const struct result *result);
int result_save(const struct result *result, const char *path, struct error *error);

void result_add_server(struct result *result, const struct server_spec *server);
size_t result_server_count(const struct result *result);
struct server_spec result_server(const struct result *result, size_t index);

/* Of no known kind, if the result does not describe it. */
struct server_spec result_server_of(const struct result *result, const struct cell *cell);

/* These lend a part of the document: an array and an object. */
json_t *result_tables(const struct result *result);
json_t *result_settings(const struct result *result);

bool result_is_partial(const struct result *result);
void result_set_partial(struct result *result, bool is_partial);

#endif
