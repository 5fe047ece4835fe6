/* The workers' lock events, as a file and as lanes of characters. */
#ifndef SERVER_TRACE_H
#define SERVER_TRACE_H

#include "counters/lanes.h"
#include "server/state.h"

/* Writes Chrome trace JSON. For a server that has stopped. */
int trace_save(struct server *server, const char *path, struct error *error);

/* The last `window` nanoseconds of the connections and the spinners: see lanes_draw. */
json_t *trace_lanes(struct server *server, int64_t window, size_t columns);

#endif
