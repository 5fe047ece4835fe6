/* Made-up threads on a made-up machine, which ask the real scheduler what the probe would ask it.
 * The clock jumps from one event to the next, and a seed settles all that is left to chance. */
#ifndef TESTS_PROBE_SIMULATION_H
#define TESTS_PROBE_SIMULATION_H

#include "probe/lend/scheduler.h"

#define SIMULATED_INTERVAL 5000000
#define MOST_SIMULATED 1000

/* A thread that is woken runs within this, or within a time slice more if no CPU is free. */
#define SLOWEST_WAKING 50000
#define TIME_SLICE 1000000

enum kind { REQUESTS, LONG_REQUESTS, KEEPERS, SPINNERS, KINDS };

struct world {
  uint64_t seed, duration;
  int cpus, threads[KINDS];
  unsigned io_share;
  bool has_quota;
  bool is_busy;        /* another process computes on every CPU */
  bool keepers_linger; /* now and then, for far longer than they expect */
};

struct outcome {
  uint64_t held[KINDS], longest_wait[KINDS]; /* those that never ended too */
  uint64_t most_computing;                   /* by the spinners, in one wait of a request */
  uint64_t longest_unused;                   /* of the lock, while somebody waited for it */
  uint64_t drops, needless_drops;            /* the second, after which it was next itself */
  uint64_t spun;
  int most_spinning;
};

struct outcome simulate(const struct world *world);

#endif
