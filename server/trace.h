/* The workers' lock events, as a file and as lanes of characters. */
#ifndef SERVER_TRACE_H
#define SERVER_TRACE_H

#include "server/server.h"

#define MAX_LANES 32
#define MAX_LANE_COLUMNS 1000

/* Writes Chrome trace JSON. For a server that has stopped. */
int trace_save(struct server *server, const char *path, struct error *error);

/* The last `window` nanoseconds, as {"lanes": [{"name", "role", "states"}]}. `states` has a
 * character for each column:
 *
 *   H  mostly holding      !  waiting, and it asked for a drop      .  released
 *   W  mostly waiting      h  mostly released, but held briefly     space: not recorded
 */
json_t *trace_lanes(struct server *server, int64_t window, size_t columns);

#endif
