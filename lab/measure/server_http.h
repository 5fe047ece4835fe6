/* A server that speaks HTTP. */
#ifndef LAB_MEASURE_SERVER_HTTP_H
#define LAB_MEASURE_SERVER_HTTP_H

#include "lab/measure/subject_kind.h"
#include "loadgen/load.h"

/* For a description from a file. It reads the bodies too. */
int server_check_targets(const struct server_spec *server, struct error *error);

/* A closed loop of one connection to one of the subject's targets, for the caller to adjust. */
struct load_options subject_load_options(const struct subject *subject,
                                         const struct http_target *target);

/* As load_start, with the target's body. */
int load_start_with_body(struct load **load, struct load_options options, struct error *error);

/* A service may listen long before it can answer. Returns once it has given a good reply. */
int subject_await_http(struct subject *subject, const struct http_target *target,
                       struct error *error);

#endif
