/* Reading and writing result files, and reading traces. */
#ifndef LAB_RESULT_FILE_H
#define LAB_RESULT_FILE_H

#include "common/json.h"

#define MAX_FILE_BYTES ((size_t)64 << 20)

/* Both give a checked document, a result or a trace, or NULL. They take UTF-8 and UTF-16, with or
 * without a byte-order mark. The path "-" is standard input. */
json_t *document_parse(const char *bytes, size_t length, struct error *error);
json_t *document_load(const char *path, struct error *error);

bool document_is_trace(const json_t *document);
bool document_is_run(const json_t *document); /* of `convoy run` */

/* Refuses to write what document_load would refuse to read. */
int document_save(const json_t *document, const char *path, struct error *error);

#endif
