/* Replays the fuzzers' inputs. One named ok-* has to be taken, and any other refused. */
#include "tests/support.h"

#include "tests/fuzz/targets.h"

#include <glob.h>
#include <stdio.h>

static void replay(const struct fuzz_target *target, const char *path) {
  static char text[1 << 16];
  FILE *file = fopen(path, "rb");
  assert_non_null(file);
  size_t length = fread(text, 1, sizeof text - 1, file);
  fclose(file);
  text[length] = '\0';
  if (target->run(text, length) != (strncmp(basename(path), "ok-", 3) == 0))
    fail_msg("%s was not judged as its name says", path);
}

static void every_input_is_judged_as_before(void **state) {
  const char *source = getenv("srcdir");
  assert_int_equal(chdir(source ? source : "."), 0);
  for (const struct fuzz_target *target = fuzz_targets; target->name; target++) {
    glob_t found;
    assert_int_equal(glob(text_of("tests/fuzz/corpus/%s/*", target->name).s, 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++)
      replay(target, found.gl_pathv[i]);
    globfree(&found);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(every_input_is_judged_as_before)};
  return run_suite(tests);
}
