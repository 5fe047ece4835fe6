/* A server that speaks HTTP. Its description has "http", the path to ask for, and may have
 * "headers". */
#ifndef LAB_MEASURE_SERVER_HTTP_H
#define LAB_MEASURE_SERVER_HTTP_H

#include "lab/measure/subject_kind.h"
#include "loadgen/target.h"

int server_set_http(json_t *server, const struct http_target *target, struct error *error);

/* It points into `server`, and has no path for an echo server. */
struct http_target server_http(const json_t *server);

/* For a description from a file. */
int server_check_http(const json_t *server, struct error *error);

/* A service may listen long before it can answer. Returns once it has given a good reply. */
int subject_await_http(struct subject *subject, struct error *error);

#endif
