#include "common/text.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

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

/* Ends the text within `bytes`, between two characters. */
static void cut(struct text *text, size_t bytes) {
  size_t end = bytes > strlen(TEXT_CUT) ? bytes - strlen(TEXT_CUT) : 0;
  while (end > 0 && (text->s[end] & 0xc0) == 0x80)
    end--;
  memcpy(text->s + end, TEXT_CUT, sizeof TEXT_CUT);
}

struct text text_of_list(const char *format, va_list args) {
  struct text text;
  int length = vsnprintf(text.s, sizeof text.s, format, args);
  if (length < 0 || length >= TEXT_BYTES)
    cut(&text, length < 0 ? 0 : TEXT_BYTES - 1);
  text_make_printable(text.s);
  return text;
}

struct text text_of(const char *format, ...) {
  va_list args;
  va_start(args, format);
  struct text text = text_of_list(format, args);
  va_end(args);
  return text;
}

void text_add(struct text *text, const char *separator, const char *format, ...) {
  va_list args;
  va_start(args, format);
  *text = text_of("%s%s%s", text->s, *text->s ? separator : "", text_of_list(format, args).s);
  va_end(args);
}

struct text text_excerpt(const char *whole, size_t bytes) {
  struct text text = text_of("%s", whole);
  if (strlen(text.s) > bytes)
    cut(&text, bytes);
  return text;
}
