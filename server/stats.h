/* The server's counters as a JSON document. Any thread may ask. */
#ifndef SERVER_STATS_H
#define SERVER_STATS_H

#include "server/state.h"

json_t *stats_collect(struct server *server);

/* Also starts every thread's longest wait afresh; a maximum cannot be had by subtraction. */
json_t *stats_mark(struct server *server);

/* Prints them as one line on stdout. Shaped as a pending call; `server` is the server. */
void stats_print(void *server);

#endif
