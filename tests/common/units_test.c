/* Durations, counts, sizes and shares. */
#include "tests/support.h"

#include "common/units.h"

#include <math.h>

static void assert_reads(enum quantity quantity, const char *text, int64_t expected) {
  struct error error;
  int64_t value;
  if (units_parse(quantity, text, &value, &error) < 0)
    fail_msg("%s", error.text);
  assert_int_equal(value, expected);
}

static void every_spelling_reads_the_same(void **state) {
  static const char *const five_ms[] = {"5ms",         "5 ms",        "5MS",         "5000us",
                                        "5000\u00b5s", "5000\u03bcs", "0.005",       "5e-3",
                                        ".005s",       " 5ms\r\n",    "5_000_000 ns"};
  for (size_t i = 0; i < COUNT_OF(five_ms); i++)
    assert_reads(QUANTITY_DURATION, five_ms[i], 5 * MS);
  assert_reads(QUANTITY_DURATION, "1.5s", 1500 * MS);
  assert_reads(QUANTITY_DURATION, "2m", 120 * SECOND);
  assert_reads(QUANTITY_COUNT, "10k", 10000);
  assert_reads(QUANTITY_COUNT, "10_000", 10000);
  assert_reads(QUANTITY_COUNT, "010", 10);
  assert_reads(QUANTITY_SIZE, "64K", 65536);
  assert_reads(QUANTITY_SIZE, "64KiB", 65536);
  assert_reads(QUANTITY_SIZE, "1M", 1 << 20);
  assert_reads(QUANTITY_SHARE, "90%", 900000);
  assert_reads(QUANTITY_SHARE, "0.9", 900000);
}

static void a_refusal_names_the_cause(void **state) {
  static const struct {
    enum quantity quantity;
    const char *text, *cause;
  } cases[] = {
      {QUANTITY_DURATION, "0,005", "comma"},     {QUANTITY_DURATION, "-5ms", "negative"},
      {QUANTITY_DURATION, "", "not a duration"}, {QUANTITY_DURATION, "5 parsecs", "like 5ms"},
      {QUANTITY_DURATION, "nan", "not a"},       {QUANTITY_DURATION, "inf", "not a"},
      {QUANTITY_DURATION, "1e999", "too large"}, {QUANTITY_DURATION, "1e-12", "too small"},
      {QUANTITY_COUNT, "1.5", "whole"},          {QUANTITY_COUNT, "0x10", "not a count"},
      {QUANTITY_COUNT, "1 000", "not a count"},  {QUANTITY_SIZE, "99999999999G", "too large"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    struct error error;
    int64_t value;
    assert_int_equal(units_parse(cases[i].quantity, cases[i].text, &value, &error), -1);
    assert_contains(error.text, cases[i].cause);
  }
}

static void what_is_written_reads_back(void **state) {
  uint64_t random = random_seed();
  for (int i = 0; i < 30000; i++) {
    enum quantity quantity = i % QUANTITY_SHARE;
    int64_t value = random_magnitude(&random, 30) * (i % 2 ? 1000 : 1) * (i % 5 ? 1 : 1024);
    assert_reads(quantity, units_exact(quantity, value).s, value);
  }
}

static void a_rounded_duration_is_within_half_a_percent(void **state) {
  uint64_t random = random_seed();
  for (int i = 0; i < 10000; i++) {
    struct error error;
    int64_t value = random_magnitude(&random, 50);
    int64_t shown;
    assert_int_equal(units_parse(QUANTITY_DURATION, format_duration(value).s, &shown, &error), 0);
    assert_true(llabs(shown - value) <= value / 200 + 1);
  }
}

static void numbers_are_shown_with_sensible_digits(void **state) {
  assert_string_equal(format_number(53412.4).s, "53,412");
  assert_string_equal(format_number(999.6).s, "1,000");
  assert_string_equal(format_number(12.34).s, "12.3");
  assert_string_equal(format_number(NAN).s, "-");
  assert_string_equal(format_short(999600).s, "1M");
  assert_string_equal(format_duration(999600).s, "1 ms");
  assert_string_equal(format_ratio(INFINITY).s, "-");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_spelling_reads_the_same),
      cmocka_unit_test(a_refusal_names_the_cause),
      cmocka_unit_test(what_is_written_reads_back),
      cmocka_unit_test(a_rounded_duration_is_within_half_a_percent),
      cmocka_unit_test(numbers_are_shown_with_sensible_digits),
  };
  return run_suite(tests);
}
