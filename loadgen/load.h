/* The load generator's engine: threads that keep a server busy and check what comes back.
 *
 * It runs from load_start to load_stop. The caller cuts that time into windows by harvesting: each
 * harvest takes what has happened since the last one, from all threads at one instant. */
#ifndef LOADGEN_LOAD_H
#define LOADGEN_LOAD_H

#include "common/json.h"
#include "loadgen/options.h"
#include "loadgen/state.h"
#include "loadgen/window.h"

extern const struct flag load_flags[];

struct load;

/* Opens every connection, or fails. */
int load_start(struct load **load, const struct load_options *options, struct error *error);

/* Adds to `window`, which may be NULL to throw the time away. */
void load_harvest(struct load *load, struct load_window *window, struct load_state *state);

/* Returns 0 or an errno. */
int load_pin(struct load *load, const cpu_set_t *cpus);

/* The kernel's id of a load thread, for looking it up in /proc. */
pid_t load_thread_id(const struct load *load);

void load_stop(struct load *load);

#endif
