/* A process and its descendants, from /proc. */
#ifndef LAB_INSPECT_FAMILY_H
#define LAB_INSPECT_FAMILY_H

#include "common/base.h"

#include <sys/types.h>

struct relative {
  pid_t pid, parent;
  uint64_t born; /* tells it from a later process with the same pid */
  char name[16];
  bool is_stopped;
  uint64_t threads;
  uint64_t layout; /* a number that changes with its mappings */
};

/* False if it has ended, even if nobody has reaped it. */
bool relative_read(struct relative *relative, pid_t pid);

/* It also brings it up to date. */
bool relative_lives(struct relative *relative);

/* For one that we cannot look into: it is `root`, or its name is that of the root or of Python. */
bool relative_may_be_python(const struct relative *relative, const struct relative *root);

/* Its command line, with spaces. */
void relative_command(const struct relative *relative, char *command, size_t size);

/* `process` is a folder of /proc, and `kind` a name in its "ns". 0 if it is not known. */
uint64_t namespace_of(const char *process, const char *kind);

/* By how much its monotonic clock is ahead of ours. False, and 0, if that cannot be known. */
bool process_clock_lead(pid_t pid, int64_t *lead);

/* The process that the user has named, perhaps by one of its threads. */
int relative_find(struct relative *root, pid_t id, struct error *error);

/* `first` is the first Python of its family, or NULL. That has to be itself; but `convoy run`
 * stands for its command. */
int relative_check_root(struct relative *root, const struct relative *first, struct error *error);

/* Where it ran last, or -1. */
int cpu_of_thread(pid_t pid, pid_t tid);

/* How long a thread has been ready to run and without a CPU. It starts as zeros. */
struct delay {
  uint64_t total_ns, ran_ns;
  int64_t ready_since; /* as far as has been seen; or 0 */
};

/* Brings it up to date, and returns its growth. */
int64_t thread_more_delay(struct delay *delay, pid_t pid, pid_t tid, int64_t now);

/* From our id for a thread to that in its own pid namespace, and back. The second may give 0. */
pid_t thread_own_id(pid_t pid, pid_t tid);
pid_t thread_outer_id(pid_t pid, pid_t own_id);

/* `root` and then its descendants, but for ourselves. To be freed. */
struct relative *family_list(const struct relative *root, size_t *count);

#endif
