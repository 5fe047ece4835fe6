#include "lab/run/topology.h"

#include "common/program.h"

#include <errno.h>
#include <hwloc.h>
#include <stdlib.h>
#include <string.h>

static bool is_allowed(const struct topology *topology, int cpu) {
  return cpu >= 0 && cpu < CPU_SETSIZE && CPU_ISSET((size_t)cpu, &topology->allowed);
}

static void read_cores(struct topology *topology, hwloc_topology_t tree, const cpu_set_t *allowed) {
  for (hwloc_obj_t pu = NULL; (pu = hwloc_get_next_obj_by_type(tree, HWLOC_OBJ_PU, pu));)
    if (pu->os_index < CPU_SETSIZE && CPU_ISSET(pu->os_index, allowed))
      CPU_SET(pu->os_index, &topology->allowed);

  for (int cpu = 0; cpu < CPU_SETSIZE; cpu++) {
    if (!is_allowed(topology, cpu))
      continue;
    hwloc_obj_t pu = hwloc_get_pu_obj_by_os_index(tree, (unsigned)cpu);
    hwloc_obj_t core = hwloc_get_ancestor_obj_by_type(tree, HWLOC_OBJ_CORE, pu);
    int first = core ? hwloc_bitmap_first(core->cpuset) : cpu;
    while (core && !is_allowed(topology, first))
      first = hwloc_bitmap_next(core->cpuset, first);
    topology->core_of[cpu] = first;
  }

  hwloc_obj_t package = hwloc_get_obj_by_type(tree, HWLOC_OBJ_PACKAGE, 0);
  const char *model = package ? hwloc_obj_get_info_by_name(package, "CPUModel") : NULL;
  snprintf(topology->model, sizeof topology->model, "%s", model ? model : "unknown CPU");
}

int topology_load(struct topology *topology, const char *synthetic, const cpu_set_t *allowed,
                  struct error *error) {
  hwloc_topology_t tree;
  *topology = (struct topology){.model = ""};
  if (hwloc_topology_init(&tree) != 0)
    return fail_with(error, "cannot read the CPU topology: %s", strerror(errno));
  /* Left to itself, hwloc would briefly run on every CPU, the forbidden ones too. */
  hwloc_topology_set_components(tree, HWLOC_TOPOLOGY_COMPONENTS_FLAG_BLACKLIST, "x86");
  int status = 0;
  if ((synthetic && hwloc_topology_set_synthetic(tree, synthetic) != 0) ||
      hwloc_topology_load(tree) != 0)
    status = fail_with(error, "cannot read the CPU topology: %s", strerror(errno));
  else
    read_cores(topology, tree, allowed);
  hwloc_topology_destroy(tree);
  if (status == 0 && CPU_COUNT(&topology->allowed) == 0)
    return fail_with(error, "the CPU topology has none of the allowed CPUs");
  return status;
}

/* Only x86 has this flag; other machines pass for real ones. */
static bool has_hypervisor(void) {
  char text[8192] = "";
  FILE *info = fopen("/proc/cpuinfo", "re");
  if (!info)
    return false;
  bool found = fread(text, 1, sizeof text - 1, info) > 0 && strstr(text, " hypervisor");
  fclose(info);
  return found;
}

const struct topology *topology_here(void) {
  static struct topology here;
  struct error error;
  if (CPU_COUNT(&here.allowed) > 0)
    return &here;
  if (topology_load(&here, NULL, cpus_allowed(), &error) < 0)
    exit(report_failure(&error));
  here.is_virtual = has_hypervisor();
  return &here;
}

int topology_cores(const struct topology *topology) {
  int cores = 0;
  for (int cpu = 0; cpu < CPU_SETSIZE; cpu++)
    cores += is_allowed(topology, cpu) && topology->core_of[cpu] == cpu;
  return cores;
}

/* The first allowed CPU that is not on `core`, or -1. */
static int first_off_core(const struct topology *topology, int core) {
  for (int cpu = 0; cpu < CPU_SETSIZE; cpu++)
    if (is_allowed(topology, cpu) && topology->core_of[cpu] != core)
      return cpu;
  return -1;
}

/* The first allowed CPU that is the second thread of its core, or -1. */
static int first_sibling(const struct topology *topology) {
  for (int cpu = 0; cpu < CPU_SETSIZE; cpu++)
    if (is_allowed(topology, cpu) && topology->core_of[cpu] != cpu)
      return cpu;
  return -1;
}

int topology_place(const struct topology *topology, int64_t placement, struct places *places,
                   struct error *error) {
  memset(places, 0, sizeof *places);
  if (placement == PLACEMENT_FREE)
    return 0;
  const char *name = placement_name((size_t)placement);
  bool smt = placement == PLACEMENT_SMT_SIBLINGS;
  int sibling = first_sibling(topology);
  if (smt && sibling < 0)
    return fail_with(error,
                     "%s needs a core with two hardware threads, and the allowed CPUs (%s) "
                     "have none",
                     name, cpus_format(&topology->allowed).s);
  int a = smt ? topology->core_of[sibling] : first_off_core(topology, -1);
  int b = first_off_core(topology, a);
  if (b < 0 && placement != PLACEMENT_ALL_ONE_CPU)
    return fail_with(error, "%s needs two cores, and the allowed CPUs (%s) are on one", name,
                     cpus_format(&topology->allowed).s);

  CPU_SET((size_t)a, &places->io);
  CPU_SET((size_t)(smt || placement == PLACEMENT_SERVER_ONE_CPU ? b : a), &places->load);
  if (placement != PLACEMENT_SPINNERS_APART) {
    CPU_SET((size_t)(smt ? sibling : a), &places->spinners);
    return 0;
  }
  for (int cpu = 0; cpu < CPU_SETSIZE; cpu++)
    if (is_allowed(topology, cpu) && topology->core_of[cpu] != a)
      CPU_SET((size_t)cpu, &places->spinners);
  return 0;
}

struct setup topology_steadiest_setup(const struct topology *topology) {
  struct setup setup = setup_default();
  bool has_two = topology_cores(topology) > 1;
  setup.placement = has_two ? PLACEMENT_SPINNERS_APART : PLACEMENT_ALL_ONE_CPU;
  return setup;
}
