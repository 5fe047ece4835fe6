/* The server's life cycle, and changes to it. For the main thread. */
#ifndef SERVER_SERVER_H
#define SERVER_SERVER_H

#include "server/state.h"

/* Expects `settings`, `max_connections`, `trace_events` and `listener`. Returns once the server
 * accepts and its spinners run. Call server_stop even if it fails. */
int server_start(struct server *server, struct error *error);

/* Changes a live setting. */
int server_set(struct server *server, const struct flag *flag, const char *value,
               struct error *error);

/* Ends the workers, and keeps them for the stats. Returns false if some did not end in time, in
 * which case the server must not be destroyed. */
bool server_stop(struct server *server);
void server_destroy(struct server *server);

/* Makes sure that some thread soon reaches a checkpoint, even in an idle server. */
void server_ring(struct server *server);

#endif
