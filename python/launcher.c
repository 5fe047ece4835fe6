/* The commands that the wheel installs. Each becomes the program of its own name in the package's
 * folder.
 *
 * It is no script of Python's, since the environment is meant for the user's interpreter:
 * PYTHON_GIL=0, for one, ends any other as it starts. A shell would change that environment. */
#include <errno.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/stat.h>
#include <unistd.h>

/* From the folder above ours: in an environment or a prefix; after pip's --target; in uv's cache.
 */
#define PLACES "/{lib*/python*/*-packages,.,..}/convoy/bin/"

static int fail(const char *deed, const char *path) {
  fprintf(stderr, "%s: cannot %s %s: %s\n", program_invocation_short_name, deed, path,
          strerror(errno));
  return EXIT_FAILURE;
}

/* Several Pythons may share a prefix. We came with the latest installation. */
static const char *latest_of(const glob_t *found) {
  const char *latest = found->gl_pathv[0];
  time_t installed_at = 0;
  for (size_t i = 0; i < found->gl_pathc; i++) {
    struct stat file;
    if (stat(found->gl_pathv[i], &file) == 0 && file.st_ctime > installed_at) {
      installed_at = file.st_ctime;
      latest = found->gl_pathv[i];
    }
  }
  return latest;
}

int main(int argc, char **argv) {
  static char self[PATH_MAX];
  static char pattern[2 * sizeof self + sizeof PLACES];
  const char *called = (const char *)getauxval(AT_EXECFN); /* NOLINT(performance-no-int-to-ptr) */
  if (argc < 1 || !realpath(called, self))
    return fail("resolve", called);
  char *name = strrchr(self, '/');
  *name++ = '\0';
  if (*self)
    *strrchr(self, '/') = '\0';
  char *end = pattern;
  for (const char *at = self; *at; *end++ = *at++)
    if (strchr("\\*?[{},", *at))
      *end++ = '\\';
  snprintf(end, sizeof pattern - (size_t)(end - pattern), PLACES "%s", name);
  glob_t found;
  if (glob(pattern, GLOB_BRACE, NULL, &found) != 0) {
    errno = ENOENT;
    return fail("find the package convoy under", self);
  }
  argv[0] = name;
  execv(latest_of(&found), argv);
  return fail("run", latest_of(&found));
}
