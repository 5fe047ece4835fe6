/* What a process has mapped, from /proc/PID/maps. */
#ifndef LAB_OBSERVE_MAPPINGS_H
#define LAB_OBSERVE_MAPPINGS_H

#include "common/base.h"

#include <sys/types.h>

struct mapping {
  uint64_t start, end;
  uint64_t inode; /* for a System V segment, its id */
  bool is_writable;
  char *path; /* "" if it has none */
};

struct mappings {
  struct mapping *at;
  size_t count;
};

/* Returns 0 or an errno. Free them either way. */
int mappings_read(struct mappings *mappings, pid_t pid);
void mappings_free(struct mappings *mappings);

/* The first whose file has a name, without its folder, that starts so; or NULL. */
const struct mapping *mappings_find(const struct mappings *mappings, const char *name);

#endif
