#include "common/error.h"

#include <string.h>

void error_set(struct error *error, const char *format, ...) {
  va_list args;
  va_start(args, format);
  struct text line = text_of_list(format, args);
  va_end(args);
  memcpy(error->text, line.s, strlen(line.s) + 1);
}
