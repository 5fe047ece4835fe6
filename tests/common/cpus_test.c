/* CPU lists. */
#include "tests/support.h"

#include "common/cpus.h"

static struct error error;

static void a_list_reads_back_as_written(void **state) {
  uint64_t random = random_seed();
  for (int i = 0; i < 2000; i++) {
    cpu_set_t written;
    cpu_set_t read;
    CPU_ZERO(&written);
    for (int64_t left = 1 + random_magnitude(&random, 11); left > 0; left--)
      CPU_SET(random_next(&random) % CPU_SETSIZE, &written);
    assert_int_equal(cpus_parse(cpus_format(&written).s, &read, &error), 0);
    assert_true(CPU_EQUAL(&written, &read));
  }
}

static void a_list_is_tidied(void **state) {
  cpu_set_t set;
  assert_int_equal(cpus_parse("3, 0,2 - 3", &set, &error), 0);
  assert_string_equal(cpus_format(&set).s, "0,2-3");
}

static void a_bad_list_is_refused(void **state) {
  static const char *const bad[] = {"", "0,", "-1", "1-", "3-1", "a", "0 1", "1024", "99999999999"};
  cpu_set_t set;
  for (size_t i = 0; i < COUNT_OF(bad); i++)
    assert_int_equal(cpus_parse(bad[i], &set, &error), -1);
}

static void a_cpu_outside_the_allowed_set_is_named(void **state) {
  cpu_set_t allowed;
  cpu_set_t wanted;
  cpus_parse("2,4", &allowed, &error);
  cpus_parse("2-4", &wanted, &error);
  assert_int_equal(cpus_check(&allowed, &allowed, &error), 0);
  assert_int_equal(cpus_check(&wanted, &allowed, &error), -1);
  assert_string_equal(error.text, "CPU 3 is outside the allowed set (2,4)");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_list_reads_back_as_written),
      cmocka_unit_test(a_list_is_tidied),
      cmocka_unit_test(a_bad_list_is_refused),
      cmocka_unit_test(a_cpu_outside_the_allowed_set_is_named),
  };
  return run_suite(tests);
}
