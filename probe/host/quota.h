/* Whether a control group limits the process's CPU time. */
#ifndef PROBE_HOST_QUOTA_H
#define PROBE_HOST_QUOTA_H

#include <stdbool.h>

/* `groups` is a file like /proc/self/cgroup, and `root` where the groups are mounted. */
bool quota_is_set(const char *groups, const char *root);

#endif
