/* Which code in the process is the interpreter's, and what kind it is. */
#ifndef PROBE_HOST_PYTHON_H
#define PROBE_HOST_PYTHON_H

#include "probe/count/board.h"
#include "probe/host/symbols.h"

struct python {
  enum visibility visibility; /* VISIBILITY_NO_GIL_YET if the probe can watch it */
  int minor, micro;           /* of CPython 3 */
  bool is_free_threaded;
  char name[40];
  struct loaded_file file;

  /* PyGILState_GetThisThreadState. It takes no lock, and needs no GIL. */
  void *(*this_thread_state)(void);
};

/* The one whose GIL is watched. It is written before that GIL is first taken. */
extern struct python adopted_python;

/* As the program starts: describes the interpreter that it is linked with, if there is one. */
bool python_find_linked(struct python *python);

/* Describes the CPython that `code` belongs to, if it belongs to one. */
bool python_describe(const void *code, struct python *python);

/* Makes that the process's interpreter. Fails if it has another already. */
bool python_adopt(const struct python *python);

/* Whether `code` belongs to that interpreter. */
bool python_contains(const void *code);

/* Fills in a pointer to something that it exports, or NULL. Returns whether it has that. */
bool python_load(void *pointer, const char *name);

#endif
