/* What a load is asked to be. */
#ifndef LOADGEN_OPTIONS_H
#define LOADGEN_OPTIONS_H

#include "loadgen/target.h"

#include <sched.h>

struct load_options {
  struct address address;
  struct http_target http;
  struct http_body body; /* needed only until load_start returns */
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

#endif
