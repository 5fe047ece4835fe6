/* A small process beside ours, in the same process group, that helps us to stay out of the way.
 *
 * A signal for the group, such as Ctrl-C, has reached the command too, and must not reach it twice.
 * One for us alone has to be passed on. The two look the same, so we ask whether the witness got
 * it. And while we are stopped, it watches for the command to be continued without us. */
#ifndef LAB_CMD_RUN_WITNESS_H
#define LAB_CMD_RUN_WITNESS_H

#include <stdbool.h>
#include <sys/types.h>

struct witness {
  pid_t pid; /* 0 if there is none */
  int socket;
};

/* The caller has blocked every signal. Returns 0, or -1 with errno set. */
int witness_start(struct witness *witness);
void witness_dismiss(struct witness *witness);

/* Whether it has had that signal since it was last asked. */
bool witness_got(const struct witness *witness, int signo);

/* It is to continue us once that process is no longer stopped. 0 calls that off. */
void witness_wake_us_with(const struct witness *witness, pid_t pid);

#endif
