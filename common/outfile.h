/* Output files that are replaced whole or not at all. "-" is standard output. */
#ifndef COMMON_OUTFILE_H
#define COMMON_OUTFILE_H

#include "common/base.h"

#include <limits.h>
#include <stdio.h>

struct outfile {
  FILE *stream;
  const char *name;
  char target[PATH_MAX];
  char temporary[PATH_MAX]; /* empty when writing in place */
};

/* True for what cannot be replaced, and so is written once: standard output, a device, a pipe. */
bool outfile_is_stream(const char *path);

/* Whether both name one regular file. */
bool outfile_would_replace(const char *path, const char *other);

/* Fails if `path` could not be written, and leaves no trace. NULL passes. */
int outfile_check(const char *path, struct error *error);

int outfile_open(struct outfile *file, const char *path, struct error *error);

/* Puts the new contents in place. After a failure, the old file is as it was. */
int outfile_commit(struct outfile *file, struct error *error);

/* Both steps, for `text` and a newline. */
int outfile_write_line(const char *path, const char *text, struct error *error);

#endif
