/* Text for people: one line of printable UTF-8, passed and returned by value. It is never cut in
 * silence: what does not fit ends in TEXT_CUT. */
#ifndef COMMON_TEXT_H
#define COMMON_TEXT_H

#include <stdarg.h>
#include <stddef.h>

#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))
#define VPRINTF_LIKE(at) __attribute__((format(printf, at, 0)))

#define TEXT_BYTES 4096 /* enough for any path, and any list of CPUs */
#define TEXT_CUT "..."

struct text {
  char s[TEXT_BYTES];
};

#define NO_TEXT text_of("%s", "")

struct text text_of(const char *format, ...) PRINTF_LIKE(1);
struct text text_of_list(const char *format, va_list args) VPRINTF_LIKE(1);

/* Adds to the end, behind `separator` unless the text is still empty. */
void text_add(struct text *text, const char *separator, const char *format, ...) PRINTF_LIKE(3);

/* For quoting a user's words: `whole` if it has at most `bytes`, else its start and TEXT_CUT. */
struct text text_excerpt(const char *whole, size_t bytes);

/* Replaces control characters by spaces, and bytes that are not UTF-8 by '?'. */
void text_make_printable(char *text);

#endif
