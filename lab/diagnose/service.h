/* A server under the probe, described as convoy-server describes itself. */
#ifndef LAB_DIAGNOSE_SERVICE_H
#define LAB_DIAGNOSE_SERVICE_H

#include "lab/diagnose/board_map.h"
#include "lab/diagnose/roles.h"

/* A zeroed one is closed. */
struct service {
  struct board_map map;
  struct roles *roles;
};

/* `by_name` is for roles_create, and `variables` gets those of board_map_variables. Close it even
 * if it fails. */
int service_open(struct service *service, const struct probe_request *request, bool by_name,
                 json_t **variables, struct error *error);
void service_close(struct service *service);

/* Adds the lock's counters to `stats`, summed over the processes, and starts the longest waits
 * afresh. Fails if no GIL is being watched. */
int service_add_stats(struct service *service, json_t *stats, struct error *error);

/* As lanes_draw, for a server that knows its spinners by name, and was opened with a trace. Its
 * other threads are I/O threads, but for the main one. */
json_t *service_lanes(const struct service *service, int64_t window, size_t columns);

#endif
