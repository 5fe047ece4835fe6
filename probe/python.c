#include "probe/python.h"

#include <dlfcn.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A stretch of a loaded file. */
struct segment {
  uintptr_t start, size;
  const char *file;
};

/* Relaxed: whoever makes a GIL passes it to other threads, and these with it. */
static _Atomic uintptr_t code_start, code_size;
static void *_Atomic library;

/* A failed look-up must not leave an error for the program's next dlerror. */
static void *look_up(void *handle, const char *name) {
  void *symbol = dlsym(handle, name);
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
  if (look_up(RTLD_DEFAULT, "pypy_main_startup")) {
    *python = (struct python){.sight = SIGHT_PYPY, .name = "PyPy"};
    return true;
  }
  void *get_version = look_up(RTLD_DEFAULT, "Py_GetVersion");
  if (get_version)
    describe(get_version, python);
  return get_version != NULL;
}

/* `arg` starts as an address, and becomes the segment that holds it. */
static int find_segment(struct dl_phdr_info *file, size_t size, void *arg) {
  struct segment *segment = arg;
  (void)size;
  for (const ElfW(Phdr) *part = file->dlpi_phdr; part < file->dlpi_phdr + file->dlpi_phnum;
       part++) {
    uintptr_t start = file->dlpi_addr + part->p_vaddr;
    if (part->p_type == PT_LOAD && segment->start - start < part->p_memsz) {
      *segment = (struct segment){start, part->p_memsz, file->dlpi_name};
      return 1;
    }
  }
  return 0;
}

bool python_adopt(const void *code, bool (*keep)(void), struct python *python) {
  struct segment segment = {.start = (uintptr_t)code};
  if (!dl_iterate_phdr(find_segment, &segment))
    return false;
  /* By its handle, since a library may have been loaded with its symbols kept local. */
  void *handle = dlopen(*segment.file ? segment.file : NULL, RTLD_LAZY | RTLD_NOLOAD);
  if (!handle) {
    dlerror();
    return false;
  }
  void *get_version = look_up(handle, "Py_GetVersion");
  bool adopted = (uintptr_t)get_version - segment.start < segment.size;
  if (adopted) {
    describe(get_version, python);
    adopted = python->sight == SIGHT_NO_GIL_YET;
  }
  /* One interpreter to a process: a second copy would blind the probe to the first one's GIL. */
  adopted = adopted && (code_size == 0 || code_start == segment.start);
  if (adopted) {
    code_start = segment.start;
    code_size = segment.size;
  }
  if (adopted && keep())
    library = handle;
  else
    dlclose(handle);
  return adopted;
}

bool python_contains(const void *code) {
  return (uintptr_t)code - atomic_load_explicit(&code_start, memory_order_relaxed) <
         atomic_load_explicit(&code_size, memory_order_relaxed);
}

void *python_symbol(const char *name) {
  return library ? look_up(library, name) : NULL;
}
