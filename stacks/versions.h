/* Where each release of CPython keeps what the reader needs. All that differs between releases is
 * here and in versions.c, and tests/stacks/layout.c checks it against each one's own headers. */
#ifndef STACKS_VERSIONS_H
#define STACKS_VERSIONS_H

#include <stdbool.h>
#include <stdint.h>

#define READABLE_VERSIONS "a 64-bit CPython from 3.6 to 3.15"

/* How a code object maps instructions to lines: Objects/lnotab_notes.txt and locations.md. */
enum line_table { LINES_BY_STEPS, LINES_BY_RANGES, LINES_BY_LOCATIONS };

/* Where an instance keeps the values of its attributes while it has no dictionary. */
enum attributes { ALWAYS_IN_DICT, BEFORE_DICT, IN_PLACE_OF_DICT, AFTER_OBJECT };

/* Each number is an offset in bytes, unless it says otherwise. One that a release lacks is 0. */
struct layout {
  int32_t minor, is_free_threaded;
  int32_t line_table, attributes; /* as above */
  int32_t has_small_keys;         /* a dictionary's keys say whether all are strings */
  struct {
    int32_t type, body; /* the second is where each kind's own members begin */
    int32_t dict;       /* of an instance, and negative */
  } object;
  struct {
    int32_t ascii, wide; /* the characters of each kind of string */
    int32_t kind_bit;    /* in its state; the bits for "compact" and "ASCII" follow those three */
  } text;
  struct {
    int32_t dict_offset, shared_keys;
  } type;
  struct {
    int32_t interpreter, frame, id;
    int32_t call_frame; /* unless -1, `frame` leads to a C call's record, with the frame here */
  } thread;
  struct {
    int32_t threads, next_thread; /* the second is in a thread state */
    int32_t modules, collecting;
    int32_t collecting_by_gil; /* in place of that: from the GIL's condition variable */
  } interpreter;
  struct {           /* from 3.13 those two move within a release, and _Py_DebugOffsets has them */
    int32_t runtime; /* in the interpreter: leads to that */
    int32_t modules, gc, collecting; /* in that */
  } described;
  struct {
    int32_t code, caller, instruction, owner;
    int32_t copy; /* which of the code's copies of its instructions this thread runs */
  } frame;
  struct {
    int32_t file, name, qualname, flags, first_line, lines;
    int32_t instructions; /* if it has these, a frame points into them, and else it has an index */
    int32_t prologue, copies;
  } code;
  struct { /* where a request to drop the GIL stands, in the lowest bit: one of these */
    int32_t by_gil, in_interpreter, in_thread;
  } request;
};

/* `version` is like "3.13.1". NULL for one that is not known. */
const struct layout *layout_of(const char *version, bool is_free_threaded);

#endif
