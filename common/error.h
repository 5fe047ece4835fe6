/* Why something failed. A function that can fail takes an error, fills it with one line and returns
 * -1. Printing it is the caller's job. */
#ifndef COMMON_ERROR_H
#define COMMON_ERROR_H

#include "common/text.h"

/* So much of a user's own words is quoted in an error. */
#define QUOTED_BYTES 60

struct error {
  char text[TEXT_BYTES]; /* as in a struct text */
};

/* The arguments may include the error's own text, to put something in front of it. */
void error_set(struct error *error, const char *format, ...) PRINTF_LIKE(2);

#define fail_with(error, ...) (error_set(error, __VA_ARGS__), -1)

#endif
