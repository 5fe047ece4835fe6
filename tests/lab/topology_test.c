/* Placements on machines that we do not have. */
#include "tests/support.h"

#include "lab/measure/topology.h"

#include <hwloc.h>

/* Siblings are numbered side by side on the first, and half the machine apart on the second. */
#define SMT "package:1 core:4 pu:2"
#define SMT_APART "package:1 core:4 pu:2(indexes=0,4,1,5,2,6,3,7)"

static struct topology topology;

static struct text place(const char *machine, const char *allowed, enum placement placement) {
  struct places places;
  struct error error;
  cpu_set_t cpus;
  assert_int_equal(cpus_parse(allowed, &cpus, &error), 0);
  if (topology_load(&topology, machine, &cpus, &error) < 0 ||
      topology_place(&topology, placement, &places, &error) < 0)
    return text_of("%.120s", error.text);
  return text_of("io %.30s, spinners %.30s, load %.30s", cpus_format(&places.io).s,
                 cpus_format(&places.spinners).s, cpus_format(&places.load).s);
}

static void cores_are_physical_and_allowed(void **state) {
  static const struct {
    const char *machine, *allowed;
    enum placement placement;
    const char *expected;
  } cases[] = {
      {SMT, "0-7", PLACEMENT_FREE, "io , spinners , load "},
      {SMT, "0-7", PLACEMENT_SPINNERS_APART, "io 0, spinners 2-7, load 0"},
      {SMT, "0-7", PLACEMENT_SERVER_ONE_CPU, "io 0, spinners 0, load 2"},
      {SMT, "0-7", PLACEMENT_ALL_ONE_CPU, "io 0, spinners 0, load 0"},
      {SMT, "0-7", PLACEMENT_SMT_SIBLINGS, "io 0, spinners 1, load 2"},
      {SMT, "1,4-5", PLACEMENT_SMT_SIBLINGS, "io 4, spinners 5, load 1"},
      {SMT_APART, "0-7", PLACEMENT_SPINNERS_APART, "io 0, spinners 1-3,5-7, load 0"},
      {SMT_APART, "0-7", PLACEMENT_SMT_SIBLINGS, "io 0, spinners 4, load 1"},
      {"core:8 pu:1", "2,4", PLACEMENT_SPINNERS_APART, "io 2, spinners 4, load 2"},
      {"core:8 pu:1", "2,4", PLACEMENT_SERVER_ONE_CPU, "io 2, spinners 2, load 4"},
      {"core:8 pu:1", "5", PLACEMENT_ALL_ONE_CPU, "io 5, spinners 5, load 5"},
      {"package:4 core:32 pu:2", "0-255", PLACEMENT_SPINNERS_APART, "io 0, spinners 2-63, load 0"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++)
    assert_string_equal(place(cases[i].machine, cases[i].allowed, cases[i].placement).s,
                        cases[i].expected);
}

static void both_cores_are_in_one_package_if_they_can_be(void **state) {
  const char *machine = "package:2 core:2 pu:1";
  assert_string_equal(place(machine, "1-3", PLACEMENT_SERVER_ONE_CPU).s,
                      "io 2, spinners 2, load 3");
  assert_null(topology_cores_differ_in(&topology));
  assert_string_equal(place(machine, "1-2", PLACEMENT_SERVER_ONE_CPU).s,
                      "io 1, spinners 1, load 2");
  assert_string_equal(topology_cores_differ_in(&topology), "package");
}

/* A synthetic machine has no kinds, so this one goes through a file. CPUs 0 to 3 are the slow ones.
 */
static void write_hybrid_machine(const char *path) {
  hwloc_topology_t tree;
  hwloc_bitmap_t cpus = hwloc_bitmap_alloc();
  hwloc_topology_init(&tree);
  hwloc_topology_set_synthetic(tree, "package:1 core:8 pu:1");
  hwloc_topology_load(tree);
  for (int kind = 0; kind < 2; kind++) {
    hwloc_bitmap_list_sscanf(cpus, kind ? "4-7" : "0-3");
    assert_int_equal(hwloc_cpukinds_register(tree, cpus, kind, 0, NULL, 0), 0);
  }
  assert_int_equal(hwloc_topology_export_xml(tree, path, 0), 0);
  hwloc_bitmap_free(cpus);
  hwloc_topology_destroy(tree);
}

static void both_cores_are_of_one_kind_if_they_can_be(void **state) {
  char path[] = "hybrid-XXXXXX";
  close(mkstemp(path));
  write_hybrid_machine(path);
  setenv("HWLOC_XMLFILE", path, 1);
  struct text placed[] = {place(NULL, "0-7", PLACEMENT_SPINNERS_APART), {""}, {""}};
  placed[1] = place(NULL, "2-4", PLACEMENT_SERVER_ONE_CPU);
  placed[2] = place(NULL, "3-4", PLACEMENT_SERVER_ONE_CPU);
  unsetenv("HWLOC_XMLFILE");
  unlink(path);
  assert_string_equal(placed[0].s, "io 4, spinners 5-7, load 4");
  assert_string_equal(placed[1].s, "io 2, spinners 2, load 3");
  assert_string_equal(placed[2].s, "io 4, spinners 4, load 3");
  assert_string_equal(topology_cores_differ_in(&topology), "kind");
}

static void an_impossible_placement_gives_the_reason(void **state) {
  assert_contains(place(SMT, "2-3", PLACEMENT_SPINNERS_APART).s, "needs two cores");
  assert_contains(place(SMT, "2-3", PLACEMENT_SMT_SIBLINGS).s, "needs two cores");
  assert_contains(place(SMT, "0,2", PLACEMENT_SMT_SIBLINGS).s, "two hardware threads");
  assert_contains(place(SMT, "9", PLACEMENT_FREE).s, "none of the allowed");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(cores_are_physical_and_allowed),
      cmocka_unit_test(both_cores_are_in_one_package_if_they_can_be),
      cmocka_unit_test(both_cores_are_of_one_kind_if_they_can_be),
      cmocka_unit_test(an_impossible_placement_gives_the_reason),
  };
  return run_suite(tests);
}
