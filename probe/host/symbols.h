/* Which loaded file some code belongs to, and what that file exports, from its own tables.
 *
 * dlsym, dladdr and dl_iterate_phdr would take the loader's locks. Any thread may bring us here, by
 * making a mutex, while the holder of such a lock waits for it; and a fork does not reset them all.
 */
#ifndef PROBE_HOST_SYMBOLS_H
#define PROBE_HOST_SYMBOLS_H

#include <link.h>
#include <stdbool.h>

struct loaded_file {
  uintptr_t start, size; /* from its first segment to its last: code may be in several */
  uintptr_t base;
  const ElfW(Dyn) * dynamic;
};

static inline bool file_contains(const struct loaded_file *file, const void *address) {
  return (uintptr_t)address - file->start < file->size;
}

/* As the program starts, when it is safe to ask the loader: something that any file exports. */
void *symbols_look_up(const char *name);

/* Likewise. Without it, or before glibc 2.35, a library can be found only by reading /proc. */
void symbols_prepare(void);

/* The executable. Its size is 0 if it cannot be told. */
struct loaded_file symbols_program(void);

/* One that dl_iterate_phdr has described. */
struct loaded_file symbols_file_of(const struct dl_phdr_info *info);

/* `code` has to stay loaded meanwhile, as that of a caller does. */
bool symbols_file_at(const void *code, bool may_read_proc, struct loaded_file *file);

/* An entry of its dynamic section, and what that points to; or NULL. */
const ElfW(Dyn) * symbols_entry(const struct loaded_file *file, int64_t tag);
const void *symbols_table(const struct loaded_file *file, int64_t tag);

/* NULL unless the file itself defines it. */
void *symbols_find(const struct loaded_file *file, const char *name);

#endif
