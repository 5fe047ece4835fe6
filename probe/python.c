#include "probe/python.h"

#include "probe/symbols.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct loaded_file interpreter;

/* Of its code. Relaxed: whoever makes a GIL passes it to other threads, and these with it. */
static _Atomic uintptr_t code_start, code_size;

/* Only as the program starts. A failed look-up must leave no error for its first dlerror. */
static void *look_up(const char *name) {
  void *symbol = dlsym(RTLD_DEFAULT, name);
  if (!symbol)
    dlerror();
  return symbol;
}

/* Py_GetVersion only formats constants, so it works before the interpreter starts. */
static void describe(void *get_version, struct python *python) {
  const char *(*call)(void);
  memcpy(&call, &get_version, sizeof call);
  const char *version = call();
  char *end;
  long major = strtol(version, &end, 10);
  *python = (struct python){.minor = *end == '.' ? (int)strtol(end + 1, NULL, 10) : 0};
  snprintf(python->name, sizeof python->name, "%.*s", (int)strcspn(version, " "), version);
  if (major != 3 || python->minor < 2)
    python->sight = SIGHT_OLD_PYTHON;
  else if (strstr(version, "free-threading"))
    python->sight = SIGHT_FREE_THREADED;
}

bool python_find_linked(struct python *python) {
  if (look_up("pypy_main_startup")) {
    *python = (struct python){.sight = SIGHT_PYPY, .name = "PyPy"};
    return true;
  }
  void *get_version = look_up("Py_GetVersion");
  if (get_version)
    describe(get_version, python);
  return get_version != NULL;
}

bool python_describe(const void *code, struct python *python) {
  struct loaded_file file;
  void *get_version = symbols_file_at(code, &file) ? symbols_find(&file, "Py_GetVersion") : NULL;
  if (!get_version || (uintptr_t)get_version - file.start >= file.size)
    return false;
  describe(get_version, python);
  return python->sight == SIGHT_NO_GIL_YET;
}

bool python_adopt(const void *code) {
  struct loaded_file file;
  if (!symbols_file_at(code, &file) || (code_size != 0 && code_start != file.start))
    return false;
  if (file.size != code_size || file.dynamic != interpreter.dynamic)
    interpreter = file;
  code_start = file.start;
  code_size = file.size;
  return true;
}

bool python_contains(const void *code) {
  return (uintptr_t)code - atomic_load_explicit(&code_start, memory_order_relaxed) <
         atomic_load_explicit(&code_size, memory_order_relaxed);
}

void *python_symbol(const char *name) {
  return symbols_find(&interpreter, name);
}
