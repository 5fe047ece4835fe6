/* Child processes that cannot outlive us.
 *
 * Each runs in a process group of its own, together with a keeper: a process that only waits for
 * our end of a socket to close, and then kills the group. So the child's own children go too, even
 * if we are killed outright. uv_spawn could neither do that nor pin a child before it starts. */
#ifndef LAB_MEASURE_CHILD_H
#define LAB_MEASURE_CHILD_H

#include "common/address.h"
#include "common/json.h"

#include <sched.h>
#include <sys/types.h>

#define CHILD_SHARED_FD 3

struct child_options {
  const json_t *argv;    /* an array of strings; see argv_add */
  const cpu_set_t *cpus; /* NULL or empty to inherit */
  const char *input;     /* its standard input, or NULL for none */
  int shared_fd;         /* if above 0, becomes CHILD_SHARED_FD */
  bool discard_output;
  bool own_session;   /* on any kernel, and not only where it is needed: see starvation.h */
  bool is_on_one_cpu; /* with the other end of its connections, so that no kernel needs that */
  const char *unset;  /* a variable that it is not to inherit, or NULL */
  json_t *variables;  /* an object of those to set, or NULL */
};

/* A zeroed one is stopped. */
struct child {
  pid_t pid;
  pid_t group; /* the keeper's pid */
  int lifeline;
  int pipe; /* its stdout; -1 at the end */
  int log;  /* its stderr */
  bool exited;
  int status;
  char *output; /* its stdout so far, as a string */
  size_t output_length;
  char last_words[320]; /* the end of its stderr, once it has exited */
};

/* Appends one argument, byte for byte. */
void argv_add(json_t *argv, const char *format, ...) PRINTF_LIKE(2);

/* Starts a command line with a program that is installed beside this one. */
json_t *argv_for_sibling(const char *name);

/* For the main thread only. No shell is involved. */
int child_start(struct child *child, const struct child_options *options, struct error *error);

/* Reads what it has written, waiting up to `timeout` for some. Returns whether it still runs.
 * If it was stopped and continued, that counts as a suspension. */
bool child_poll(struct child *child, int64_t timeout);

/* Waits for `text` in its output or, if that is NULL, for it to exit with status 0. */
int child_await(struct child *child, const char *text, int64_t timeout, struct error *error);

/* Waits until it accepts a connection at `address`, and returns that socket or -1. */
int child_await_port(struct child *child, const struct address *address, int64_t timeout,
                     struct error *error);

/* Says how it ended, with its last words. Returns -1. */
int child_explain_exit(const struct child *child, struct error *error);

/* Kills the whole group and waits for it. */
void child_stop(struct child *child);

#endif
