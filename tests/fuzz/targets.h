/* The parsers, each wrapped so that it takes any bytes and aborts if a promise is broken. A
 * target's inputs are in corpus/NAME. */
#ifndef TESTS_FUZZ_TARGETS_H
#define TESTS_FUZZ_TARGETS_H

#include "common/base.h"

struct fuzz_target {
  const char *name;
  /* `text` has a zero after its `length` bytes, and may be written to. Returns whether the parser
   * took it. */
  bool (*run)(char *text, size_t length);
};

/* Ends with one that has no name. */
extern const struct fuzz_target fuzz_targets[];

#endif
