/* Cores, and the CPUs that each placement gives to each role. */
#ifndef LAB_MEASURE_TOPOLOGY_H
#define LAB_MEASURE_TOPOLOGY_H

#include "lab/result/axes.h"

struct topology {
  cpu_set_t allowed;
  int core_of[CPU_SETSIZE]; /* for an allowed CPU: the lowest allowed CPU of its core */
  int package_of[CPU_SETSIZE];
  int kind_of[CPU_SETSIZE]; /* higher for a faster kind of core, where hwloc can rank them */
  int core_a, core_b;       /* B is -1 if there is one core */
  char model[128];
  bool is_virtual;
};

/* An empty set means anywhere. */
struct places {
  cpu_set_t io, spinners, load;
};

static inline bool places_are_one_cpu(const struct places *places) {
  return CPU_COUNT(&places->load) == 1 && CPU_EQUAL(&places->load, &places->io) &&
         CPU_EQUAL(&places->load, &places->spinners);
}

/* `synthetic` is an hwloc description such as "core:4 pu:2", or NULL for this machine. */
int topology_load(struct topology *topology, const char *synthetic, const cpu_set_t *allowed,
                  struct error *error);

/* This machine's, loaded once. Exits with a message if it cannot be. */
const struct topology *topology_here(void);

int topology_cores(const struct topology *topology);

/* "kind" or "package" if cores A and B could not be chosen alike in that, else NULL. */
const char *topology_cores_differ_in(const struct topology *topology);

/* Fails with the reason if the machine cannot give the placement. */
int topology_place(const struct topology *topology, int64_t placement, struct places *places,
                   struct error *error);

/* The defaults, with the CPUs that give the steadiest figures: spinners-apart, or all-one-cpu if
 * there is only one core. */
struct setup steadiest_setup(const struct topology *topology);

#endif
