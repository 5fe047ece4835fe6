#include "probe/host/python.h"

#include "probe/host/plain.h"

#include <string.h>

struct python adopted_python;

/* It is never unloaded, so a forked child need not look for it. */
static struct loaded_file linked;

/* Relaxed: whoever makes a GIL passes it to other threads, and these with it. */
static _Atomic uintptr_t adopted_start, adopted_size;

/* A word of the adopted file that no other would have in that place: where its names are. */
static struct { const void *place, *value; } landmark;

static bool load(const struct loaded_file *file, void *pointer, const char *name) {
  void *symbol = symbols_find(file, name);
  memcpy(pointer, (void *)&symbol, sizeof symbol);
  return symbol != NULL;
}

static int next_part(const char **version) {
  int part = (int)gil_least(plain_number(version), 9999);
  *version += **version == '.';
  return part;
}

/* Once there is an interpreter, its program may have forbidden us /proc. A host may unload it. */
static bool find_file(const void *code, struct loaded_file *file) {
  *file = linked;
  if (file_contains(file, code))
    return true;
  bool is_still_loaded = adopted_size != 0 && plain_is_stored(landmark.place, landmark.value);
  if (!is_still_loaded || !python_contains(code))
    return symbols_file_at(code, linked.size == 0 && !is_still_loaded, file);
  *file = adopted_python.file;
  return true;
}

/* Py_GetVersion only formats constants, so it works before the interpreter starts. */
bool python_describe(const void *code, struct python *python) {
  const char *(*get_version)(void);
  *python = (struct python){0};
  if (!find_file(code, &python->file) ||
      !load(&python->file, (void *)&get_version, "Py_GetVersion"))
    return false;
  const char *version = get_version();
  memcpy(python->name, version, (size_t)gil_least(strcspn(version, " "), sizeof python->name - 1));
  python->is_free_threaded = strstr(version, "free-threading") != NULL;
  int major = next_part(&version);
  python->minor = next_part(&version);
  python->micro = next_part(&version);
  if (major != 3 || python->minor < 2)
    python->visibility = VISIBILITY_OLD_PYTHON;
  else if (!load(&python->file, (void *)&python->this_thread_state,
                 "PyGILState_GetThisThreadState"))
    python->visibility = VISIBILITY_MISSING_FUNCTION;
  return true;
}

bool python_find_linked(struct python *python) {
  if (symbols_look_up("pypy_main_startup")) {
    *python = (struct python){.visibility = VISIBILITY_PYPY, .name = "PyPy"};
    return true;
  }
  const void *code = symbols_look_up("Py_GetVersion");
  if (code && python_describe(code, python))
    linked = python->file;
  else
    *python = (struct python){.visibility = VISIBILITY_UNKNOWN_FILE, .name = "?"};
  return code != NULL;
}

/* A host may unload one library and load another in its place. */
bool python_adopt(const struct python *python) {
  const struct loaded_file *file = &python->file;
  uintptr_t start = 0;
  if (!atomic_compare_exchange_strong(&adopted_start, &start, file->start) && start != file->start)
    return false;
  if (file->size != adopted_size || file->dynamic != adopted_python.file.dynamic ||
      strcmp(python->name, adopted_python.name) != 0) {
    adopted_python = *python;
    landmark.place = &symbols_entry(file, DT_STRTAB)->d_un;
    memcpy((void *)&landmark.value, landmark.place, sizeof landmark.value);
  }
  adopted_size = file->size;
  return true;
}

bool python_contains(const void *code) {
  return (uintptr_t)code - atomic_load_explicit(&adopted_start, memory_order_relaxed) <
         atomic_load_explicit(&adopted_size, memory_order_relaxed);
}

bool python_load(void *pointer, const char *name) {
  return load(&adopted_python.file, pointer, name);
}
