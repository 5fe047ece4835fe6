/* Text that does not fit says so. */
#include "tests/support.h"

static void a_long_text_ends_in_a_mark(void **state) {
  struct text fits = text_of("%*s", TEXT_BYTES - 1, "end");
  assert_string_equal(fits.s + TEXT_BYTES - 4, "end");
  assert_string_equal(text_of("%s!", fits.s).s + TEXT_BYTES - 4, TEXT_CUT);
  text_add(&fits, ", ", "more");
  assert_string_equal(fits.s + TEXT_BYTES - 4, TEXT_CUT);

  struct error error;
  error_set(&error, "%*s", TEXT_BYTES, "end");
  assert_string_equal(error.text + TEXT_BYTES - 4, TEXT_CUT);
}

static void an_excerpt_ends_between_characters(void **state) {
  assert_string_equal(text_excerpt("5 \u00b5s each", 10).s, "5 \u00b5s each");
  assert_string_equal(text_excerpt("5 \u00b5s each", 7).s, "5 \u00b5...");
  assert_string_equal(text_excerpt("5 \u00b5s each", 6).s, "5 ...");
}

static void a_separator_goes_only_between_parts(void **state) {
  struct text list = NO_TEXT;
  text_add(&list, ", ", "%d", 1);
  text_add(&list, ", ", "two\n");
  assert_string_equal(list.s, "1, two ");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_long_text_ends_in_a_mark),
      cmocka_unit_test(an_excerpt_ends_between_characters),
      cmocka_unit_test(a_separator_goes_only_between_parts),
  };
  return run_suite(tests);
}
