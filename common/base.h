/* What nearly every file wants: the clock, error text and a few macros. */
#ifndef COMMON_BASE_H
#define COMMON_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <time.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

/* Durations are int64_t nanoseconds. */
#define US INT64_C(1000)
#define MS INT64_C(1000000)
#define SECOND INT64_C(1000000000)
#define DAY (86400 * SECOND)

/* The version of every JSON document that the programs write. */
#define FORMAT_VERSION 1

static inline int64_t clock_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * SECOND + now.tv_nsec;
}

static inline struct timespec to_timespec(int64_t ns) {
  return (struct timespec){.tv_sec = (time_t)(ns / SECOND), .tv_nsec = (long)(ns % SECOND)};
}

static inline double to_seconds(int64_t ns) {
  return (double)ns / 1e9;
}

static inline int64_t min64(int64_t a, int64_t b) {
  return a < b ? a : b;
}

static inline int64_t max64(int64_t a, int64_t b) {
  return a > b ? a : b;
}

/* A function that can fail takes one of these, fills it with one line and returns -1. Printing it
 * is the caller's job. */
struct error {
  char text[512];
};

/* The arguments may include the error's own text, to put something in front of it. */
void error_set(struct error *error, const char *format, ...) PRINTF_LIKE(2);

#define fail_with(error, ...) (error_set(error, __VA_ARGS__), -1)

/* A short string that is returned by value, for use within the calling expression. */
struct text {
  char s[128];
};

struct text text_of(const char *format, ...) PRINTF_LIKE(1);

/* Replaces control characters by spaces, and bytes that are not UTF-8 by '?'. */
void text_make_printable(char *text);

#endif
