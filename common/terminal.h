/* Colour, bars and the progress line: each only where the terminal can show it. */
#ifndef COMMON_TERMINAL_H
#define COMMON_TERMINAL_H

#include "common/base.h"

#include <stdio.h>

enum style { STYLE_PLAIN, STYLE_BOLD, STYLE_GOOD, STYLE_BAD, STYLE_NOTE };

bool terminal_wants_colour(void); /* false under NO_COLOR */
bool terminal_is_utf8(void);

/* Its width, or 100 if it is no terminal. */
int terminal_columns(FILE *stream);

/* The escape sequence for a style, or "" where `stream` takes no colour. */
const char *terminal_style(FILE *stream, enum style style);

/* Writes UTF-8 text, with "µ" as "u" if the locale is another. */
void terminal_write(FILE *stream, const char *text);
void terminal_print(FILE *stream, const char *format, ...) PRINTF_LIKE(2);

/* Writes a paragraph, broken at spaces. Each line gets `indent` spaces. */
void terminal_wrap(FILE *stream, int indent, const char *text);

/* The bytes of as many whole words as fit in `width`, and of one at least. */
size_t text_line_length(const char *text, size_t width);

/* The columns that UTF-8 text takes, at one a character. */
int text_width(const char *text);

/* A bar filling `share` of `width` columns, padded to that width. */
void terminal_bar(FILE *stream, double share, int width);

/* A line on stderr that overwrites itself. Nothing is written unless stderr is a terminal. */
void progress_show(double share, const char *format, ...) PRINTF_LIKE(2);
void progress_clear(void);

#endif
