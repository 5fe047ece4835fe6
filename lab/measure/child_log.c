#include "lab/measure/child_log.h"

#include <ctype.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#define KEPT_BYTES 16384
#define TAIL_LINES 3
#define SHUTDOWN_LINES 8
#define SEPARATOR " | "

int child_log_open(void) {
  int log = memfd_create("stderr", MFD_CLOEXEC);
  if (log >= 0)
    fcntl(log, F_SETFL, O_APPEND);
  return log;
}

static off_t start_of_end(int log) {
  struct stat status;
  return fstat(log, &status) == 0 && status.st_size > KEPT_BYTES ? status.st_size - KEPT_BYTES : 0;
}

/* A hole, where truncating could lose what the child writes just then. */
void child_log_trim(int log) {
  off_t unwanted = start_of_end(log);
  if (unwanted > 0)
    fallocate(log, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 0, unwanted);
}

/* "ModuleNotFoundError: ...", "pkg.SomeException". */
static bool names_exception(const char *line) {
  static const char *const endings[] = {"Error", "Exception"};
  size_t length = 0;
  while (isalnum((unsigned char)line[length]) || line[length] == '.' || line[length] == '_')
    length++;
  for (size_t i = 0; i < COUNT_OF(endings) && strchr(":", line[length]); i++) {
    size_t ending = strlen(endings[i]);
    if (length > ending && strncmp(line + length - ending, endings[i], ending) == 0)
      return true;
  }
  return false;
}

bool child_log_exception(int log, int lines, char *text, size_t size) {
  char end[KEPT_BYTES + 1];
  ssize_t count = pread(log, end, KEPT_BYTES, start_of_end(log));
  int age = lines;
  char *rest;
  end[count > 0 ? count : 0] = '\0';
  for (char *line = strtok_r(end, "\r\n", &rest); line; line = strtok_r(NULL, "\r\n", &rest)) {
    age += age < lines;
    if (names_exception(line)) {
      snprintf(text, size, "%s", line);
      age = 0;
    }
  }
  return age < lines;
}

/* The last line comes first in the share of the room, as it mostly names the cause. */
void child_log_tail(int log, char *text, size_t size) {
  if (child_log_exception(log, SHUTDOWN_LINES, text, size))
    return;
  char end[KEPT_BYTES];
  ssize_t count = pread(log, end, sizeof end, start_of_end(log));
  size_t length = count > 0 ? (size_t)count : 0;
  *text = '\0';
  for (int lines = 0; lines < TAIL_LINES; lines++) {
    while (length > 0 && strchr(" \t\r\n", end[length - 1]))
      length--;
    const char *newline = memrchr(end, '\n', length);
    const char *line = newline ? newline + 1 : end;
    while (line < end + length && strchr(" \t", *line))
      line++;
    int width = (int)(end + length - line);
    char joined[KEPT_BYTES];
    int total =
        snprintf(joined, sizeof joined, "%.*s%s%s", width, line, lines ? SEPARATOR : "", text);
    if (width == 0 || (lines > 0 && (size_t)total >= size))
      return;
    snprintf(text, size, "%.*s", total, joined);
    length = (size_t)(line - end);
  }
}
