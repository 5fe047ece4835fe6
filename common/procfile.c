#include "common/procfile.h"

#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const char *procfile_root(void) {
  const char *root = getenv("CONVOY_FSROOT");
  return root ? root : "";
}

const char *procfile_read(struct procfile *file, const char *format, ...) {
  char path[PATH_MAX];
  va_list args;
  va_start(args, format);
  vsnprintf(path, sizeof path, format, args);
  va_end(args);
  int fd = open(path, O_RDONLY | O_CLOEXEC);
  ssize_t length = fd >= 0 ? read(fd, file->text, sizeof file->text - 1) : 0;
  if (fd >= 0)
    close(fd);
  file->text[length > 0 ? length : 0] = '\0';
  return file->text;
}

double procfile_number(const char *text, const char *label) {
  const char *at = strstr(text, label);
  if (!at)
    return NAN;
  at += strlen(label);
  at += strspn(at, " \t:");
  char *end;
  double number = strtod(at, &end);
  return end > at ? number : NAN;
}
