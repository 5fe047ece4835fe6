/* The server's roster: starting workers, reading them, and folding away those that end. */
#ifndef SERVER_WORKER_H
#define SERVER_WORKER_H

#include "server/state.h"

/* Creates a lock from the server's settings. Returns 0 or a negative errno. */
int worker_create_gil(const struct server *server, convoy_gil_t **gil);

/* Starts an I/O thread, which takes over `fd`, or a spinner in the server's mode. Returns 0 or a
 * negative errno; after a failure `fd` is still the caller's. */
int worker_start(struct server *server, enum role role, int (*run)(struct worker *), int fd);

/* The rest need the server's mutex. */

/* Tells a worker to end, without waiting for it. It may be gone when this returns. */
void worker_dismiss(struct worker *worker);

/* Moves a worker to its role's CPUs. Returns 0 or an errno. */
int worker_pin(struct worker *worker);

/* Where the kernel says that it may run. */
const cpu_set_t *worker_cpus(struct worker *worker);

struct tally worker_tally(const struct worker *worker);

/* How many events it has recorded in all. */
uint64_t worker_event_count(const struct worker *worker);

/* For one that has finished and is in no list. */
void worker_free(struct worker *worker);

const char *role_name(enum role role);

#endif
