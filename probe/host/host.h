/* What the probe knows of its process.
 *
 * A program may forbid itself any system call at any time, on pain of death. So the probe asks the
 * kernel only as the interpreter starts, or at the module's first call. From then on it needs just
 * futex and the clock, as the GIL itself does. */
#ifndef PROBE_HOST_HOST_H
#define PROBE_HOST_HOST_H

#include <stdbool.h>
#include <stdint.h>

/* The calling thread's seccomp filter. */
enum filter {
  FILTER_NONE,
  FILTER_OF_CONTAINER, /* by all signs; it allows a fork, and most likely kills for nothing */
  FILTER_OF_SANDBOX,
  FILTER_UNKNOWN /* there is no /proc to say */
};

struct host {
  uint32_t pid;
  uint64_t pid_namespace; /* 0 if it is not known, as after a fork into a new one */
  enum filter filter;     /* at the start */
  bool has_quota;         /* of CPU time, likewise */
  char name[16];
  char command[160];
};

extern struct host host;

/* It only opens, reads and closes files, as the loader has just done. `has_run`: the program's own
 * code has. */
void host_learn(bool has_run);

static inline bool host_may_be_sandbox(void) {
  return host.filter == FILTER_OF_SANDBOX || host.filter == FILTER_UNKNOWN;
}

/* None of the rest makes a system call. */
void host_after_fork(void);
uint32_t host_thread_id(void);

/* The calling thread's CPU, for comparing with another's. */
int16_t host_cpu(void);

#endif
