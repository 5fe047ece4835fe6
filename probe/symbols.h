/* What a loaded file exports, read from its own tables.
 *
 * dlopen and dlsym would take the loader's lock. Any thread may bring us here, by making a mutex,
 * and one that a library's constructor is waiting for would then hang. */
#ifndef PROBE_SYMBOLS_H
#define PROBE_SYMBOLS_H

#include <link.h>
#include <stdbool.h>

struct loaded_file {
  uintptr_t start, size; /* of the segment by which it was found */
  uintptr_t base;
  const ElfW(Dyn) * dynamic;
};

/* Finds the file that `address` belongs to. */
bool symbols_file_at(const void *address, struct loaded_file *file);

/* NULL unless the file itself defines it. */
void *symbols_find(const struct loaded_file *file, const char *name);

#endif
