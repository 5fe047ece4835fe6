#include "probe/symbols.h"

#include <string.h>

static void *at(uintptr_t address) {
  return (void *)address; /* NOLINT(performance-no-int-to-ptr): ELF gives numbers */
}

/* The file's `start` begins as the address to look for. */
static int try_file(struct dl_phdr_info *info, size_t size, void *arg) {
  struct loaded_file *file = arg;
  struct loaded_file found = {.base = info->dlpi_addr};
  (void)size;
  for (const ElfW(Phdr) *part = info->dlpi_phdr; part < info->dlpi_phdr + info->dlpi_phnum;
       part++) {
    uintptr_t start = found.base + part->p_vaddr;
    if (part->p_type == PT_DYNAMIC)
      found.dynamic = at(start);
    if (part->p_type == PT_LOAD && file->start - start < part->p_memsz) {
      found.start = start;
      found.size = part->p_memsz;
    }
  }
  if (found.size == 0 || !found.dynamic)
    return 0;
  *file = found;
  return 1;
}

bool symbols_file_at(const void *address, struct loaded_file *file) {
  file->start = (uintptr_t)address;
  return dl_iterate_phdr(try_file, file) != 0;
}

/* On most machines the loader has already added the base. */
static const void *table(const struct loaded_file *file, int64_t tag) {
  for (const ElfW(Dyn) *entry = file->dynamic; entry->d_tag != DT_NULL; entry++)
    if (entry->d_tag == tag)
      return at(entry->d_un.d_ptr + (entry->d_un.d_ptr < file->base ? file->base : 0));
  return NULL;
}

static void *address_if_named(const struct loaded_file *file, uint32_t index, const char *name) {
  const ElfW(Sym) *symbols = table(file, DT_SYMTAB);
  const char *names = table(file, DT_STRTAB);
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
  const uint32_t *gnu_hash = table(file, DT_GNU_HASH);
  if (gnu_hash)
    return find_by_gnu_hash(file, gnu_hash, name);
  const Elf_Symndx *old_hash = table(file, DT_HASH); /* its second word counts the symbols */
  void *address = NULL;
  for (uint32_t index = 1; old_hash && index < old_hash[1] && !address; index++)
    address = address_if_named(file, index, name);
  return address;
}
