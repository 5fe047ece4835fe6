#include "common/base.h"

#include <stdarg.h>
#include <stdio.h>

/* The length of the UTF-8 sequence at `p`, or 0 if it is malformed. */
static size_t sequence_length(const unsigned char *p) {
  if (p[0] < 0x80)
    return 1;
  if (p[0] < 0xc2 || p[0] > 0xf4)
    return 0;
  size_t length = p[0] < 0xe0 ? 2 : p[0] < 0xf0 ? 3 : 4;
  for (size_t i = 1; i < length; i++)
    if ((p[i] & 0xc0) != 0x80)
      return 0;
  bool overlong = (p[0] == 0xe0 && p[1] < 0xa0) || (p[0] == 0xf0 && p[1] < 0x90);
  bool no_character = (p[0] == 0xed && p[1] >= 0xa0) || (p[0] == 0xf4 && p[1] >= 0x90);
  return overlong || no_character ? 0 : length;
}

void text_make_printable(char *text) {
  for (unsigned char *p = (unsigned char *)text; *p;) {
    size_t length = sequence_length(p);
    if (length == 0)
      *p = '?';
    else if (*p < 0x20 || *p == 0x7f)
      *p = ' ';
    else if (p[0] == 0xc2 && p[1] < 0xa0)
      p[0] = p[1] = ' ';
    p += length > 0 ? length : 1;
  }
}

void error_set(struct error *error, const char *format, ...) {
  struct error fresh;
  va_list args;
  va_start(args, format);
  vsnprintf(fresh.text, sizeof fresh.text, format, args);
  va_end(args);
  text_make_printable(fresh.text);
  *error = fresh;
}

struct text text_of(const char *format, ...) {
  struct text text;
  va_list args;
  va_start(args, format);
  vsnprintf(text.s, sizeof text.s, format, args);
  va_end(args);
  text_make_printable(text.s);
  return text;
}
