#include "module/slots.h"

#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define MOST_SLOTS 64

#if defined(__x86_64__)
#define IS_CALL(type) ((type) == R_X86_64_JUMP_SLOT || (type) == R_X86_64_GLOB_DAT)
#elif defined(__aarch64__)
#define IS_CALL(type) ((type) == R_AARCH64_JUMP_SLOT || (type) == R_AARCH64_GLOB_DAT)
#else
#define IS_CALL(type) ((void)(type), false) /* not tried, so no slot is found */
#endif

typedef void (*function_t)(void);

static struct slot {
  _Atomic function_t *place;
  function_t to;
  bool is_protected;
} slots[MOST_SLOTS];
static size_t slot_count;

/* The pages that the loader has made read-only, once it had filled in their slots. */
struct protection {
  const struct loaded_file *file;
  uintptr_t start, end;
};

static uintptr_t page_of(uintptr_t address) {
  return address & ~((uintptr_t)getpagesize() - 1);
}

static int find_protection(struct dl_phdr_info *info, size_t size, void *arg) {
  struct protection *found = arg;
  (void)size;
  for (const ElfW(Phdr) *part = info->dlpi_phdr; part < info->dlpi_phdr + info->dlpi_phnum;
       part++) {
    uintptr_t start = info->dlpi_addr + part->p_vaddr;
    if (part->p_type == PT_GNU_RELRO && start - found->file->start < found->file->size) {
      found->start = page_of(start);
      found->end = page_of(start + part->p_memsz);
    }
  }
  return found->end != 0;
}

/* Returns whether it has any. */
static bool collect(const struct protection *protection, const struct redirection *wanted) {
  static const int64_t tables[][2] = {{DT_JMPREL, DT_PLTRELSZ}, {DT_RELA, DT_RELASZ}};
  const struct loaded_file *file = protection->file;
  const ElfW(Sym) *symbols = symbols_table(file, DT_SYMTAB);
  const char *names = symbols_table(file, DT_STRTAB);
  size_t before = slot_count;
  for (size_t i = 0; i < 2 && symbols && names; i++) {
    const Elf64_Rela *entry = symbols_table(file, tables[i][0]);
    const ElfW(Dyn) *size = symbols_entry(file, tables[i][1]);
    for (size_t left = entry && size ? size->d_un.d_val / sizeof *entry : 0;
         left > 0 && slot_count < MOST_SLOTS; left--, entry++) {
      if (!IS_CALL(ELF64_R_TYPE(entry->r_info)) ||
          strcmp(names + symbols[ELF64_R_SYM(entry->r_info)].st_name, wanted->name) != 0)
        continue;
      uintptr_t place = file->base + (uintptr_t)entry->r_offset;
      slots[slot_count++] =
          (struct slot){(void *)place, /* NOLINT(performance-no-int-to-ptr) */
                        wanted->to, place >= protection->start && place < protection->end};
    }
  }
  return slot_count > before;
}

static bool protect(const struct protection *protection, int rights) {
  void *start = (void *)protection->start; /* NOLINT(performance-no-int-to-ptr) */
  return protection->end == protection->start ||
         mprotect(start, protection->end - protection->start, rights) == 0;
}

/* A slot's old value is of no use: before its first call it leads to the loader, which would then
 * write over ours. */
bool slots_redirect(const struct loaded_file *file, const struct redirection *list) {
  struct protection protection = {file};
  dl_iterate_phdr(find_protection, &protection);
  size_t first = slot_count;
  bool is_possible = true;
  for (; list->name; list++)
    is_possible &= collect(&protection, list) || !list->is_needed;
  if (!is_possible || !protect(&protection, PROT_READ | PROT_WRITE)) {
    slot_count = first;
    return false;
  }
  for (size_t i = first; i < slot_count; i++)
    *slots[i].place = slots[i].to;
  protect(&protection, PROT_READ);
  return true;
}

/* A protected slot was filled in as the program started. */
void slots_mend(void) {
  for (size_t i = 0; i < slot_count; i++)
    if (!slots[i].is_protected && *slots[i].place != slots[i].to)
      *slots[i].place = slots[i].to;
}
