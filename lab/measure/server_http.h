/* A server that speaks HTTP. */
#ifndef LAB_MEASURE_SERVER_HTTP_H
#define LAB_MEASURE_SERVER_HTTP_H

#include "lab/measure/subject_kind.h"

/* A service may listen long before it can answer. Returns once it has given a good reply. */
int subject_await_http(struct subject *subject, struct error *error);

#endif
