/* Placements on machines that we do not have. */
#include "tests/support.h"

#include "lab/run/topology.h"

/* Siblings are numbered side by side on the first, and half the machine apart on the second. */
#define SMT "package:1 core:4 pu:2"
#define SMT_APART "package:1 core:4 pu:2(indexes=0,4,1,5,2,6,3,7)"

static struct text place(const char *machine, const char *allowed, enum placement placement) {
  static struct topology topology;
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
      {"package:4 core:32 pu:2", "0-255", PLACEMENT_SPINNERS_APART, "io 0, spinners 2-255, load 0"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++)
    assert_string_equal(place(cases[i].machine, cases[i].allowed, cases[i].placement).s,
                        cases[i].expected);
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
      cmocka_unit_test(an_impossible_placement_gives_the_reason),
  };
  return run_suite(tests);
}
