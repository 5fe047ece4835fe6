/* Whether the probe sees a quota, in made-up folders. */
#include "tests/support.h"

#include "probe/host/quota.h"

#include <stdio.h>

/* The process is in `groups`, and that one file has that limit. */
static bool has_quota(const char *groups, const char *file, const char *limit) {
  char root[] = "/tmp/convoy-quota-XXXXXX", text[512];
  assert_non_null(mkdtemp(root));
  snprintf(text, sizeof text,
           "cd %s && echo '%s' >groups && mkdir -p $(dirname %s) && echo '%s' >%s", root, groups,
           file, limit, file);
  assert_int_equal(system(text), 0);
  snprintf(text, sizeof text, "%s/groups", root);
  bool is_set = quota_is_set(text, root);
  snprintf(text, sizeof text, "rm -r %s", root);
  assert_int_equal(system(text), 0);
  return is_set;
}

static void a_limit_on_the_group_or_above_it_is_a_quota(void **state) {
  assert_true(has_quota("0::/pod/app", "pod/app/cpu.max", "50000 100000"));
  assert_true(has_quota("0::/pod/app", "pod/cpu.max", "50000 100000"));
  assert_true(has_quota("0::/", "cpu.max", "100000 100000"));
  assert_true(
      has_quota("5:cpuset:/\n4:cpu,cpuacct:/docker/1a2b", "cpu/cpu.cfs_quota_us", "150000"));
}

static void no_limit_or_no_file_is_none(void **state) {
  assert_false(has_quota("0::/app", "app/cpu.max", "max 100000"));
  assert_false(has_quota("0::/app", "other/cpu.max", "50000 100000"));
  assert_false(has_quota("4:cpu:/app", "cpu/app/cpu.cfs_quota_us", "-1"));
  assert_false(has_quota("5:cpuset:/app\nnonsense", "cpu/app/cpu.cfs_quota_us", "50000"));
  assert_false(quota_is_set("/nonexistent", "/"));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_limit_on_the_group_or_above_it_is_a_quota),
      cmocka_unit_test(no_limit_or_no_file_is_none),
  };
  return run_suite(tests);
}
