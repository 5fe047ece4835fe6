/* What glibc 2.28, for which the wheel is built, does not have. */
#ifndef COMMON_FALLBACK_H
#define COMMON_FALLBACK_H

#include <sys/types.h>

/* As closefrom. It is safe between fork and exec. */
void close_from(int first);

/* As strerror, and likewise safe. */
const char *error_description(int cause);

/* As pidfd_open. */
int open_pidfd(pid_t pid);

/* "KILL" for SIGKILL; NULL for a signal that has no name. */
const char *signal_name(int signo);

#endif
