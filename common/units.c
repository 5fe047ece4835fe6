#include "common/units.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define KIB INT64_C(1024)

struct unit {
  const char *name;
  int64_t factor;
};

/* Each list starts with the units that units_exact writes, largest first, down to factor 1. */
static const struct unit counts[] = {{"", 1}, {"k", 1000}, {"M", 1000000}, {0}};
static const struct unit sizes[] = {{"MiB", KIB *KIB},
                                    {"KiB", KIB},
                                    {"", 1},
                                    {"B", 1},
                                    {"K", KIB},
                                    {"KB", KIB},
                                    {"M", KIB *KIB},
                                    {"MB", KIB *KIB},
                                    {"G", KIB *KIB *KIB},
                                    {"GiB", KIB *KIB *KIB},
                                    {0}};
static const struct unit durations[] = {
    {"s", SECOND},      {"ms", MS},           {"us", US},           {"ns", 1},
    {"", SECOND},       {"sec", SECOND},      {"\u00b5s", US},      {"\u03bcs", US},
    {"m", 60 * SECOND}, {"min", 60 * SECOND}, {"h", 3600 * SECOND}, {0}};
static const struct unit shares[] = {{"%", SHARE_WHOLE / 100}, {"", SHARE_WHOLE}, {0}};

static const struct {
  const struct unit *units;
  const char *noun;
  const char *examples;
  bool whole;
} quantities[] = {
    [QUANTITY_COUNT] = {counts, "a count", "100, 10k or 10_000", true},
    [QUANTITY_SIZE] = {sizes, "a size", "512, 64K or 1MiB", true},
    [QUANTITY_DURATION] = {durations, "a duration", "5ms, 100us, 1.5s or 2m", false},
    [QUANTITY_SHARE] = {shares, "a share", "90% or 0.9", false},
};

static bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

/* Drops underscores between digits, and spaces unless they split a number or a word. */
static bool tidy(const char *text, char *out, size_t size) {
  size_t length = 0;
  for (const char *p = text; *p; p++) {
    char last = (char)(length > 0 ? out[length - 1] : 0);
    if (*p == '_' && is_digit(last) && is_digit(p[1]))
      continue;
    if (strchr(" \t\r\n", *p)) {
      char next = p[strspn(p, " \t\r\n")];
      if (!last || !next || (is_digit(last) && !is_digit(next) && next != '.'))
        continue;
    }
    if (length + 1 == size)
      return false;
    out[length++] = *p;
  }
  out[length] = '\0';
  return true;
}

/* The length of the decimal number at `text`. strtod alone would also take hex, inf and nan. */
static size_t number_length(const char *text) {
  static const char digits[] = "0123456789";
  size_t length = strspn(text, digits);
  size_t fraction = text[length] == '.' ? strspn(text + length + 1, digits) : 0;
  if (length + fraction == 0)
    return 0;
  if (text[length] == '.')
    length += 1 + fraction;
  if (text[length] == 'e' || text[length] == 'E') {
    size_t sign = text[length + 1] == '-' || text[length + 1] == '+';
    size_t exponent = strspn(text + length + 1 + sign, digits);
    if (exponent > 0)
      length += 1 + sign + exponent;
  }
  return length;
}

int units_parse(enum quantity quantity, const char *text, int64_t *value, struct error *error) {
  char number[64] = "";
  if (!tidy(text, number, sizeof number))
    return fail_with(error, "'%s' is too long for a number", text_excerpt(text, 23).s);
  if (strchr(number, ','))
    return fail_with(error,
                     "'%s' has a comma, which is ambiguous: write decimals with a point "
                     "and thousands with nothing or '_'",
                     text);
  if (number[0] == '-' && number_length(number + 1) > 0)
    return fail_with(error, "'%s' is negative", text);

  size_t length = number_length(number);
  const struct unit *unit = quantities[quantity].units;
  while (unit->name && strcasecmp(unit->name, number + length) != 0)
    unit++;
  if (length == 0 || !unit->name)
    return fail_with(error, "'%s' is not %s; write it like %s", text, quantities[quantity].noun,
                     quantities[quantity].examples);

  number[length] = '\0';
  long double exact = strtold(number, NULL) * (long double)unit->factor;
  if (exact > 4e18L)
    return fail_with(error, "'%s' is too large", text);
  *value = llroundl(exact);
  if (quantities[quantity].whole && fabsl(exact - (long double)*value) > 1e-6L)
    return fail_with(error, "'%s' is not a whole number", text);
  if (*value == 0 && exact > 0)
    return fail_with(error, "'%s' is too small to tell from zero", text);
  return 0;
}

struct text units_exact(enum quantity quantity, int64_t value) {
  if (quantity == QUANTITY_SHARE)
    return text_of("%g%%", (double)value * 100 / SHARE_WHOLE);
  if (value == 0)
    return text_of("0");
  const struct unit *unit = quantities[quantity].units;
  while (value % unit->factor != 0)
    unit++;
  return text_of("%" PRId64 "%s", value / unit->factor, unit->name);
}

/* Three significant digits, for a value below a thousand. */
static struct text three_digits(double value) {
  return text_of("%.*f", value >= 99.95 ? 0 : value >= 9.995 ? 1 : 2, value);
}

struct text format_duration(double ns) {
  static const char *const names[] = {"ns", "\u00b5s", "ms", "s"};
  if (!isfinite(ns) || ns == 0)
    return text_of(ns == 0 ? "0" : "-");
  size_t unit = 0;
  for (; ns >= 999.5 && unit + 1 < COUNT_OF(names); unit++)
    ns /= 1000;
  return text_of(ns < 999.5 ? "%.3g %s" : "%.0f %s", ns, names[unit]);
}

struct text format_micros(double us) {
  return format_duration(us * 1e3);
}

struct text format_percentile(double us, bool supported) {
  return text_of("%s%s", supported || !isfinite(us) ? "" : ROUGH_MARK, format_micros(us).s);
}

struct text format_number(double value) {
  if (!isfinite(value))
    return text_of("-");
  if (value == 0 || value < 0 || value >= 1e15)
    return text_of("%.3g", value);
  if (value < 999.5)
    return three_digits(value);

  struct text digits = text_of("%.0f", value);
  struct text grouped = {{0}};
  size_t count = strlen(digits.s);
  for (size_t i = 0, at = 0; i < count; i++) {
    if (i > 0 && (count - i) % 3 == 0)
      grouped.s[at++] = ',';
    grouped.s[at++] = digits.s[i];
  }
  return grouped;
}

struct text format_count(double value) {
  return value >= 0 && value < 1000 ? text_of("%.0f", value) : format_number(value);
}

struct text format_short(double value) {
  static const char *const names[] = {"", "k", "M", "G"};
  if (!isfinite(value))
    return text_of("-");
  size_t unit = 0;
  for (; value >= 999.5 && unit + 1 < COUNT_OF(names); unit++)
    value /= 1000;
  return text_of("%.3g%s", value, names[unit]);
}

struct text format_ratio(double ratio) {
  if (isfinite(ratio) && ratio > 0 && ratio < 0.095)
    return text_of("%.2gx", ratio);
  return isfinite(ratio) ? text_of("%sx", format_number(ratio).s) : text_of("-");
}

struct text format_percent(double share) {
  return isfinite(share) ? text_of("%.*f%%", fabs(share) < 0.0995, share * 100) : text_of("-");
}
