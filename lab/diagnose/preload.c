#include "lab/diagnose/preload.h"

#include "common/program.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define LIBRARY "libconvoy-probe.so"
#define SEPARATORS " :" /* of LD_PRELOAD, which has no quoting */
#define SPECIAL SEPARATORS "$"

static bool is_in(const char *folder, const char *below, char found[PATH_MAX]) {
  char path[PATH_MAX];
  return snprintf(path, sizeof path, "%s/%s/" LIBRARY, folder, below) < (int)sizeof path &&
         realpath(path, found);
}

/* Beside the program, as in the build tree; in a prefix, even one that was moved; or where it was
 * configured to go. */
static int locate(char found[PATH_MAX], struct error *error) {
  char folder[PATH_MAX];
  program_folder(folder, sizeof folder);
  if (is_in(folder, ".", found) || is_in(folder, "../" PROBE_FOLDER_IN_PREFIX, found) ||
      is_in(PROBE_FOLDER, ".", found))
    return 0;
  return fail_with(error, "cannot find " LIBRARY " beside %sconvoy, or in " PROBE_FOLDER, folder);
}

/* Nobody else may be able to put a library there. */
static bool make_own_folder(const char *path) {
  struct stat folder;
  return (mkdir(path, 0755) == 0 || errno == EEXIST) && lstat(path, &folder) == 0 &&
         S_ISDIR(folder.st_mode) && folder.st_uid == geteuid() &&
         !(folder.st_mode & (S_IWGRP | S_IWOTH));
}

static bool link_in(const char *base, const char *target, char link[PATH_MAX]) {
  if (!base || *base != '/' || strpbrk(base, SPECIAL) || strlen(base) > PATH_MAX - 64)
    return false;
  int length = snprintf(link, PATH_MAX, "%s/convoy-probe-%u", base, (unsigned)geteuid());
  if (!make_own_folder(link))
    return false;
  uint64_t hash = 0;
  for (const char *p = target; *p; p++)
    hash = hash * 1000003 + (unsigned char)*p;
  snprintf(link + length, (size_t)(PATH_MAX - length), "/%llx.so", (unsigned long long)hash);
  char resolved[PATH_MAX];
  return (symlink(target, link) == 0 || errno == EEXIST) && realpath(link, resolved) &&
         strcmp(resolved, target) == 0;
}

static bool lists(const char *list, const char *path) {
  for (size_t length; *list; list += length + strspn(list + length, SEPARATORS)) {
    length = strcspn(list, SEPARATORS);
    if (length == strlen(path) && strncmp(list, path, length) == 0)
      return true;
  }
  return false;
}

/* A path that LD_PRELOAD cannot hold gets a link. The link stays, since the program may outlive us
 * and start others. */
int preload_path(char path[PATH_MAX], struct error *error) {
  char library[PATH_MAX];
  if (locate(library, error) < 0)
    return -1;
  if (!strpbrk(library, SPECIAL))
    memcpy(path, library, PATH_MAX);
  else if (!link_in(getenv("TMPDIR"), library, path) && !link_in("/tmp", library, path) &&
           !link_in(getenv("XDG_RUNTIME_DIR"), library, path))
    return fail_with(error, "LD_PRELOAD cannot name '%s', and no link to it can be made in /tmp",
                     library);
  return 0;
}

/* The probe goes last, since a sanitizer has to be first. */
char *preload_list(struct error *error) {
  char path[PATH_MAX];
  if (preload_path(path, error) < 0)
    return NULL;
  const char *own = getenv("LD_PRELOAD");
  own = own ? own : "";
  bool listed = lists(own, path);
  size_t size = strlen(own) + strlen(path) + 2;
  char *list = must_allocate(size, 1);
  snprintf(list, size, "%s%s%s", own, *own && !listed ? ":" : "", listed ? "" : path);
  return list;
}
