/* Which code in the process is the interpreter's, and what kind it is. */
#ifndef PROBE_PYTHON_H
#define PROBE_PYTHON_H

#include "probe/board.h"

struct python {
  enum sight sight; /* SIGHT_NO_GIL_YET if the probe can watch it */
  int minor;        /* of CPython 3 */
  char name[40];
};

/* Describes the interpreter that the program is linked with, if there is one. */
bool python_find_linked(struct python *python);

/* Whether `code` belongs to a CPython whose GIL the probe can watch. */
bool python_describe(const void *code, struct python *python);

/* Makes that the process's interpreter. Fails if it has another already. */
bool python_adopt(const void *code);

/* Whether `code` belongs to that interpreter. */
bool python_contains(const void *code);

/* Something that it exports, or NULL. */
void *python_symbol(const char *name);

#endif
