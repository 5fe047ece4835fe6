#include "common/terminal.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define PROGRESS_BAR_WIDTH 16

static const char *variable(const char *name) {
  const char *value = getenv(name);
  return value && *value ? value : NULL;
}

static bool is_capable(FILE *stream) {
  const char *term = variable("TERM");
  return isatty(fileno(stream)) && !(term && strcmp(term, "dumb") == 0);
}

bool terminal_wants_colour(void) {
  return !variable("NO_COLOR");
}

bool terminal_is_utf8(void) {
  static const char *const names[] = {"LC_ALL", "LC_CTYPE", "LANG"};
  for (size_t i = 0; i < COUNT_OF(names); i++) {
    const char *locale = variable(names[i]);
    if (locale)
      return strcasestr(locale, "utf-8") || strcasestr(locale, "utf8");
  }
  return false;
}

int terminal_columns(FILE *stream) {
  struct winsize size;
  return ioctl(fileno(stream), TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 100;
}

const char *terminal_style(FILE *stream, enum style style) {
  static const char *const codes[] = {"\033[0m", "\033[1m", "\033[32m", "\033[31m", "\033[35m"};
  return is_capable(stream) && terminal_wants_colour() ? codes[style] : "";
}

static void write_span(FILE *stream, const char *text, size_t length) {
  bool utf8 = terminal_is_utf8();
  for (size_t i = 0; i < length; i++) {
    bool micro = !utf8 && strncmp(text + i, "\u00b5", 2) == 0;
    fputc(micro ? 'u' : text[i], stream);
    i += micro;
  }
}

void terminal_write(FILE *stream, const char *text) {
  write_span(stream, text, strlen(text));
}

void terminal_print(FILE *stream, const char *format, ...) {
  char *line;
  va_list args;
  va_start(args, format);
  int length = vasprintf(&line, format, args);
  va_end(args);
  if (length < 0)
    return;
  terminal_write(stream, line);
  free(line);
}

size_t text_line_length(const char *text, size_t width) {
  size_t length = strlen(text);
  if (length <= width)
    return length;
  const char *space = memrchr(text, ' ', width + 1);
  return space && space > text ? (size_t)(space - text) : strcspn(text + 1, " ") + 1;
}

void terminal_wrap(FILE *stream, int indent, const char *text) {
  size_t width = (size_t)max64(min64(terminal_columns(stream), 100) - 1 - indent, 20);
  while (*text) {
    size_t length = text_line_length(text, width);
    fprintf(stream, "%*s", indent, "");
    write_span(stream, text, length);
    fputc('\n', stream);
    text += length + strspn(text + length, " ");
  }
}

int text_width(const char *text) {
  int width = 0;
  for (; *text; text++)
    width += (*text & 0xc0) != 0x80;
  return width;
}

void terminal_bar(FILE *stream, double share, int width) {
  int filled = share > 0 ? (int)fmax(1, round(fmin(share, 1) * width)) : 0;
  const char *block = terminal_is_utf8() ? "\u2587" : "#";
  for (int i = 0; i < width; i++)
    fputs(i < filled ? block : " ", stream);
}

void progress_show(double share, const char *format, ...) {
  if (!is_capable(stderr))
    return;
  char label[256];
  va_list args;
  va_start(args, format);
  vsnprintf(label, sizeof label, format, args);
  va_end(args);
  /* A line that wrapped could not be overwritten. */
  label[min64(max64(terminal_columns(stderr) - PROGRESS_BAR_WIDTH - 4, 0), sizeof label - 1)] = 0;
  text_make_printable(label);

  char line[512] = ""; /* stderr is unbuffered, and this should be one write */
  FILE *buffer = fmemopen(line, sizeof line - 1, "w");
  if (!buffer)
    return;
  terminal_bar(buffer, share, PROGRESS_BAR_WIDTH);
  terminal_print(buffer, "] %s", label);
  fclose(buffer);
  fprintf(stderr, "\r[%s\033[K", line);
}

void progress_clear(void) {
  if (is_capable(stderr))
    fputs("\r\033[K", stderr);
}
