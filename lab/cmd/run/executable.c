#include "lab/cmd/run/executable.h"

#include <fcntl.h>
#include <limits.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct kind {
  bool is_elf;
  unsigned char word_size;
  char linker[256]; /* empty for a static program */
};

static struct kind read_kind(const char *path) {
  struct kind kind = {0};
  ElfW(Ehdr) file;
  int fd = open(path, O_RDONLY | O_CLOEXEC);
  if (fd < 0)
    return kind;
  kind.is_elf = read(fd, &file, sizeof file) == sizeof file && !memcmp(&file, ELFMAG, SELFMAG);
  kind.word_size = kind.is_elf ? file.e_ident[EI_CLASS] : 0;
  for (size_t i = 0; kind.is_elf && i < file.e_phnum; i++) {
    ElfW(Phdr) part;
    if (pread(fd, &part, sizeof part, (off_t)(file.e_phoff + i * sizeof part)) != sizeof part ||
        (part.p_type == PT_INTERP &&
         pread(fd, kind.linker, sizeof kind.linker - 1, (off_t)part.p_offset) > 0))
      break;
  }
  close(fd);
  return kind;
}

static bool is_program(const char *path) {
  struct stat file;
  return stat(path, &file) == 0 && S_ISREG(file.st_mode) && access(path, X_OK) == 0;
}

static bool search(const char *name, char path[PATH_MAX]) {
  const char *folders = strchr(name, '/') ? "" : getenv("PATH");
  for (folders = folders ? folders : "/bin:/usr/bin";; folders++) {
    int length = (int)strcspn(folders, ":");
    snprintf(path, PATH_MAX, "%.*s%s%s", length, folders, length > 0 ? "/" : "", name);
    folders += length;
    if (is_program(path))
      return true;
    if (*folders == '\0')
      return false;
  }
}

bool executable_is_foreign(const char *name) {
  char path[PATH_MAX];
  if (!search(name, path))
    return false;
  struct kind ours = read_kind("/proc/self/exe");
  struct kind its = read_kind(path);
  return ours.is_elf && its.is_elf &&
         (its.word_size != ours.word_size ||
          (*its.linker && strcmp(basename(its.linker), basename(ours.linker)) != 0));
}
