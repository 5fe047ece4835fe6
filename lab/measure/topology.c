#include "lab/measure/topology.h"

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
    hwloc_obj_t package = hwloc_get_ancestor_obj_by_type(tree, HWLOC_OBJ_PACKAGE, pu);
    topology->package_of[cpu] = package ? (int)package->logical_index : 0;
    topology->kind_of[cpu] = hwloc_cpukinds_get_by_cpuset(tree, pu->cpuset, 0);
  }

  hwloc_obj_t package = hwloc_get_obj_by_type(tree, HWLOC_OBJ_PACKAGE, 0);
  const char *model = package ? hwloc_obj_get_info_by_name(package, "CPUModel") : NULL;
  snprintf(topology->model, sizeof topology->model, "%s", model ? model : "unknown CPU");
}

static bool is_core(const struct topology *topology, int cpu) {
  return is_allowed(topology, cpu) && topology->core_of[cpu] == cpu;
}

/* The kind counts for more than the package. */
static int likeness(const struct topology *topology, int a, int b) {
  return 2 * (topology->kind_of[a] == topology->kind_of[b]) +
         (topology->package_of[a] == topology->package_of[b]);
}

/* The other core that is most like `a`, or -1. */
static int partner_of(const struct topology *topology, int a) {
  int best = -1;
  for (int b = 0; b < CPU_SETSIZE; b++)
    if (b != a && is_core(topology, b) &&
        (best < 0 || likeness(topology, a, b) > likeness(topology, a, best)))
      best = b;
  return best;
}

/* The two that are most alike; among those the fastest, and then the first. */
static void choose_cores(struct topology *topology) {
  int best = -1;
  for (int a = 0; a < CPU_SETSIZE; a++) {
    if (!is_core(topology, a))
      continue;
    int b = partner_of(topology, a);
    int score = b < 0 ? 0 : likeness(topology, a, b);
    if (score > best ||
        (score == best && topology->kind_of[a] > topology->kind_of[topology->core_a])) {
      best = score;
      topology->core_a = a;
      topology->core_b = b;
    }
  }
}

const char *topology_cores_differ_in(const struct topology *topology) {
  int a = topology->core_a;
  int b = topology->core_b;
  if (b >= 0 && topology->kind_of[a] != topology->kind_of[b])
    return "kind";
  return b >= 0 && topology->package_of[a] != topology->package_of[b] ? "package" : NULL;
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
  choose_cores(topology);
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
    cores += is_core(topology, cpu);
  return cores;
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
  int a = smt ? topology->core_of[sibling] : topology->core_a;
  int b = partner_of(topology, a);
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
    if (is_allowed(topology, cpu) && topology->core_of[cpu] != a &&
        likeness(topology, a, cpu) == likeness(topology, a, b))
      CPU_SET((size_t)cpu, &places->spinners);
  return 0;
}

struct setup steadiest_setup(const struct topology *topology) {
  struct setup setup = setup_default();
  bool has_two = topology_cores(topology) > 1;
  setup.placement = has_two ? PLACEMENT_SPINNERS_APART : PLACEMENT_ALL_ONE_CPU;
  return setup;
}
