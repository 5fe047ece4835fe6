#include "probe/host/symbols.h"

#include "probe/host/maps.h"

#include <dlfcn.h>
#include <string.h>
#include <sys/auxv.h>

/* The start of glibc's struct dl_find_object, which older headers lack, with room for the rest. */
struct found_object {
  uint64_t flags;
  char *start, *end;
  const struct link_map *map;
  uint64_t rest[30];
};

static int (*find_object)(const void *address, struct found_object *found); /* takes no lock */

static void *at(uintptr_t address) {
  return (void *)address; /* NOLINT(performance-no-int-to-ptr): ELF gives numbers */
}

/* A failed look-up must leave no error for the program's first dlerror. */
void *symbols_look_up(const char *name) {
  void *symbol = dlsym(RTLD_DEFAULT, name);
  if (!symbol)
    dlerror();
  return symbol;
}

void symbols_prepare(void) {
  void *symbol = symbols_look_up("_dl_find_object");
  memcpy((void *)&find_object, (void *)&symbol, sizeof symbol);
}

/* A file's segments, as they lie in memory. */
struct segments {
  const ElfW(Phdr) * first;
  size_t count;
  uintptr_t base;
};

static struct loaded_file file_of(struct segments segments) {
  struct loaded_file file = {.base = segments.base};
  for (const ElfW(Phdr) *part = segments.first; part < segments.first + segments.count; part++) {
    uintptr_t start = file.base + part->p_vaddr;
    if (part->p_type == PT_DYNAMIC)
      file.dynamic = at(start);
    if (part->p_type == PT_LOAD) { /* ELF has these in the order of their addresses */
      file.start = file.size == 0 ? start : file.start;
      file.size = start + part->p_memsz - file.start;
    }
  }
  return file.dynamic ? file : (struct loaded_file){0};
}

static bool has_code(struct segments segments, const void *code) {
  for (const ElfW(Phdr) *part = segments.first; part < segments.first + segments.count; part++)
    if (part->p_type == PT_LOAD && (part->p_flags & PF_X) &&
        (uintptr_t)code - segments.base - part->p_vaddr < part->p_memsz)
      return true;
  return false;
}

static struct segments of_program(void) {
  struct segments segments = {at(getauxval(AT_PHDR)), getauxval(AT_PHNUM), 0};
  for (size_t i = 0; i < segments.count; i++)
    if (segments.first[i].p_type == PT_PHDR)
      segments.base = (uintptr_t)segments.first - segments.first[i].p_vaddr;
  return segments;
}

/* The list of segments follows the header, unless a tool such as BOLT or patchelf has moved it. */
static struct segments of_library(uintptr_t code) {
  const ElfW(Ehdr) *header = at(maps_find_in_file(code, 0, sizeof *header));
  if (!header || memcmp(header, ELFMAG, SELFMAG) != 0)
    return (struct segments){0};
  struct segments segments = {
      at(maps_find_in_file(code, header->e_phoff, header->e_phnum * sizeof(ElfW(Phdr))))};
  segments.count = segments.first ? header->e_phnum : 0;
  segments.base = (uintptr_t)header - file_of(segments).start;
  return segments;
}

struct loaded_file symbols_program(void) {
  return file_of(of_program());
}

struct loaded_file symbols_file_of(const struct dl_phdr_info *info) {
  return file_of((struct segments){info->dlpi_phdr, info->dlpi_phnum, info->dlpi_addr});
}

/* The program comes first, since glibc gives only one of its segments if they have gaps. */
bool symbols_file_at(const void *code, bool may_read_proc, struct loaded_file *file) {
  struct segments segments = of_program();
  if (!has_code(segments, code) && find_object) {
    struct found_object found;
    if (find_object(code, &found) != 0)
      return false;
    *file = (struct loaded_file){(uintptr_t)found.start, (uintptr_t)(found.end - found.start),
                                 found.map->l_addr, found.map->l_ld};
    return file->dynamic != NULL;
  }
  if (!has_code(segments, code) && may_read_proc)
    segments = of_library((uintptr_t)code);
  *file = file_of(segments);
  return has_code(segments, code) && file->size > 0;
}

const ElfW(Dyn) * symbols_entry(const struct loaded_file *file, int64_t tag) {
  for (const ElfW(Dyn) *entry = file->dynamic; entry->d_tag != DT_NULL; entry++)
    if (entry->d_tag == tag)
      return entry;
  return NULL;
}

/* On most machines the loader has already added the base. */
const void *symbols_table(const struct loaded_file *file, int64_t tag) {
  const ElfW(Dyn) *entry = symbols_entry(file, tag);
  return entry ? at(entry->d_un.d_ptr + (entry->d_un.d_ptr < file->base ? file->base : 0)) : NULL;
}

static void *address_if_named(const struct loaded_file *file, uint32_t index, const char *name) {
  const ElfW(Sym) *symbols = symbols_table(file, DT_SYMTAB);
  const char *names = symbols_table(file, DT_STRTAB);
  if (!symbols || !names || symbols[index].st_shndx == SHN_UNDEF ||
      strcmp(names + symbols[index].st_name, name) != 0)
    return NULL;
  return at(file->base + symbols[index].st_value);
}

/* A header, a filter that we skip, the buckets, and a hash for each symbol from `first` on. The low
 * bit of a hash marks the last in its bucket. */
static void *find_by_gnu_hash(const struct loaded_file *file, const uint32_t *header,
                              const char *name) {
  uint32_t bucket_count = header[0];
  uint32_t first = header[1];
  const uint32_t *buckets = header + 4 + header[2] * (sizeof(ElfW(Addr)) / sizeof *header);
  const uint32_t *hashes = buckets + bucket_count;
  uint32_t hash = 5381;
  for (const char *p = name; *p; p++)
    hash = hash * 33 + (unsigned char)*p;
  uint32_t index = bucket_count > 0 ? buckets[hash % bucket_count] : 0;
  for (; index > 0 && index >= first; index++) {
    void *address = address_if_named(file, index, name);
    if (address || (hashes[index - first] & 1))
      return address;
  }
  return NULL;
}

void *symbols_find(const struct loaded_file *file, const char *name) {
  const uint32_t *gnu_hash = symbols_table(file, DT_GNU_HASH);
  if (gnu_hash)
    return find_by_gnu_hash(file, gnu_hash, name);
  const Elf_Symndx *old_hash =
      symbols_table(file, DT_HASH); /* its second word counts the symbols */
  void *address = NULL;
  for (uint32_t index = 1; old_hash && index < old_hash[1] && !address; index++)
    address = address_if_named(file, index, name);
  return address;
}
