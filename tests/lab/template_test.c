/* The command line of --server-cmd. */
#include "tests/support.h"

#include "lab/result/template.h"

/* The words between bars, or the error. */
static struct text expand(const char *template) {
  struct setup setup = setup_default();
  struct error error;
  unsigned uses;
  setup_set(&setup, "interval", "10us");
  setup_set(&setup, "spinners", "2");
  json_t *argv = template_expand(template, &setup, 4000, &uses, &error);
  struct text out = text_of("%s", argv ? "|" : error.text);
  for (size_t i = 0; i < json_array_size(argv); i++)
    text_add(&out, "", "%s|", json_string_value(json_array_get(argv, i)));
  json_decref(argv);
  return out;
}

static void placeholders_are_filled_in(void **state) {
  assert_string_equal(expand("ruby echo.rb {port} {spinners} {interval}").s,
                      "|ruby|echo.rb|4000|2|0.00001|");
  assert_string_equal(expand("s --at={host}:{port} {interval_us} {{port}}").s,
                      "|s|--at=127.0.0.1:4000|10|{port}|");
}

static void quotes_group_and_nothing_else_of_a_shell_happens(void **state) {
  assert_string_equal(expand("'my server' \"a \\\"b\" c\\ d '' {port}").s,
                      "|my server|a \"b|c d||4000|");
  assert_string_equal(expand("s $HOME ; * `id` >x {port}").s, "|s|$HOME|;|*|`id`|>x|4000|");
}

static void a_bad_template_is_refused(void **state) {
  assert_contains(expand("server").s, "needs {port}");
  assert_contains(expand("server {prot}").s, "unknown placeholder {prot}");
  assert_contains(expand("server '{port}").s, "never closed");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(placeholders_are_filled_in),
      cmocka_unit_test(quotes_group_and_nothing_else_of_a_shell_happens),
      cmocka_unit_test(a_bad_template_is_refused),
  };
  return run_suite(tests);
}
