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

/* Whether `code` belongs to a CPython whose GIL the probe can watch. If so, that is the process's
 * interpreter from now on. If `keep` says so, it cannot be unloaded. */
bool python_adopt(const void *code, bool (*keep)(void), struct python *python);

/* Whether `code` belongs to that interpreter. */
bool python_contains(const void *code);

/* Something that it exports, or NULL. It must have been kept. */
void *python_symbol(const char *name);

#endif
