/* The few lines at which one thread was seen most. */
#ifndef LAB_INSPECT_SITES_H
#define LAB_INSPECT_SITES_H

#include "lab/inspect/code_table.h"

#define THREAD_SITES 16

struct site {
  code_id at, from; /* the innermost frame; and the user's that called it, or the same */
  double wait_ns, hold_ns;
  double contested_ns; /* of the holding: others waited meanwhile */
  int64_t longest_hold_ns;
};

/* A zeroed one is empty. */
struct sites {
  struct site at[THREAD_SITES];
};

/* Adds to that site, or puts it in place of the lightest. */
void sites_add(struct sites *sites, struct site more);
void sites_merge(struct sites *into, const struct sites *from);

#endif
