/* What holders were lately seen to do while others waited. A stall is known only afterwards, and
 * is then explained from this. */
#ifndef LAB_INSPECT_TRAIL_H
#define LAB_INSPECT_TRAIL_H

#include "diagnosis/snapshot.h"

struct footprint {
  int64_t from, until;
  uint64_t tid;
  uint32_t code, is_collector; /* as in a stall */
  uint64_t starved_ns;
};

/* A zeroed one is empty. */
struct trail {
  struct footprint *ring;
  size_t count;
  struct stall explained[KNOWN_STALLS];
};

void trail_add(struct trail *trail, struct footprint print);

/* Gives each stall the line at which its holder was seen most, and that holder's lack of a CPU. It
 * remembers those, since the trail goes back only a few seconds. */
void trail_explain(struct trail *trail, struct stall stalls[KNOWN_STALLS]);

void trail_free(struct trail *trail);

#endif
