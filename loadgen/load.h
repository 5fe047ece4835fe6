/* The load generator's engine: threads that keep a server busy and check what comes back.
 *
 * It runs from load_start to load_stop. The caller cuts that time into windows by harvesting: each
 * harvest takes what has happened since the last one, from all threads at one instant. */
#ifndef LOADGEN_LOAD_H
#define LOADGEN_LOAD_H

#include "common/address.h"
#include "common/flag.h"
#include "common/json.h"
#include "loadgen/target.h"
#include "loadgen/window.h"

#include <sched.h>

struct load_options {
  struct address address;
  struct http_target http;
  int64_t connections;
  int64_t size;
  int64_t rate; /* a second, over all connections; 0 for a closed loop */
  int64_t pipeline;
  int64_t threads;
  int64_t busy_poll;
  cpu_set_t cpus;
  int first_socket; /* if above 0: open to the address already, and a copy is the first connection
                     */
};

extern const struct flag load_flags[];

enum load_fault {
  FAULT_WRONG_BYTE,
  FAULT_CLOSED,
  FAULT_RESET,
  FAULT_STATUS,
  FAULT_BAD_REPLY,
  FAULT_COUNT
};

/* How things stand at a harvest. */
struct load_state {
  int64_t open;       /* connections */
  int64_t served;     /* of them, those that have had a reply */
  int64_t unanswered; /* requests sent or due, and not yet answered */
  int64_t longest_wait;
  int64_t faults[FAULT_COUNT]; /* since the start; each but a status ends its connection */
  int64_t errors;              /* their sum */
  struct error first_error;
  int64_t resent; /* since the start: requests on which the server closed without a word */
};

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
