#include "common/outfile.h"

#include "common/program.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_stdout(const char *path) {
  return strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
}

static int cannot_write(const char *path, int cause, struct error *error) {
  return fail_with(error, "cannot write %s: %s", is_stdout(path) ? "to standard output" : path,
                   strerror(cause));
}

bool outfile_is_stream(const char *path) {
  struct stat status;
  return is_stdout(path) ||
         (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

/* Opens a new file beside the target, as rename needs, with the mode of the one it replaces.
 * Returns 0 or an errno. */
static int open_temporary(struct outfile *file, const char *path) {
  struct stat old;
  bool exists = stat(path, &old) == 0;
  if (!exists && (errno != ENOENT || *path == '\0'))
    return errno;
  if (exists && S_ISDIR(old.st_mode))
    return EISDIR;
  if (exists && access(path, W_OK) != 0)
    return errno;
  if (!realpath(path, file->target)) /* write through a symbolic link, not over it */
    snprintf(file->target, sizeof file->target, "%s", path);

  const char *slash = strrchr(file->target, '/');
  if (snprintf(file->temporary, sizeof file->temporary, "%.*s.convoy-%d-%llx.tmp",
               slash ? (int)(slash + 1 - file->target) : 0, file->target, (int)getpid(),
               (unsigned long long)clock_now()) >= (int)sizeof file->temporary)
    return ENAMETOOLONG;
  file->stream = fopen(file->temporary, "wxe");
  if (!file->stream)
    return errno;
  if (exists)
    fchmod(fileno(file->stream), old.st_mode & 0777);
  return 0;
}

int outfile_open(struct outfile *file, const char *path, struct error *error) {
  file->name = path;
  file->temporary[0] = '\0';
  int cause = 0;
  if (is_stdout(path))
    file->stream = stdout;
  else if (!outfile_is_stream(path))
    cause = open_temporary(file, path);
  else if (!(file->stream = fopen(path, "we")))
    cause = errno;
  return cause ? cannot_write(path, cause, error) : 0;
}

bool outfile_would_replace(const char *path, const char *other) {
  struct stat first;
  struct stat second;
  return stat(path, &first) == 0 && stat(other, &second) == 0 && first.st_dev == second.st_dev &&
         first.st_ino == second.st_ino && S_ISREG(first.st_mode);
}

int outfile_check(const char *path, struct error *error) {
  if (!path || is_stdout(path))
    return 0;
  if (outfile_is_stream(path)) /* opening a pipe would wait for a reader, then hang up on it */
    return access(path, W_OK) == 0 ? 0 : cannot_write(path, errno, error);
  struct outfile file = {0};
  if (outfile_open(&file, path, error) < 0)
    return -1;
  fclose(file.stream);
  unlink(file.temporary);
  return 0;
}

int outfile_commit(struct outfile *file, struct error *error) {
  bool replacing = file->temporary[0] != '\0';
  int cause = 0;
  if (fflush(file->stream) != 0 || ferror(file->stream) ||
      (replacing && fsync(fileno(file->stream)) != 0))
    cause = errno ? errno : EIO;
  if (file->stream == stdout && stdout_reader_has_left())
    return 0; /* program_finish gives the status */
  if (file->stream == stdout)
    clearerr(stdout); /* reported here, so not again at exit */
  else if (fclose(file->stream) != 0 && !cause)
    cause = errno;
  if (replacing && !cause && rename(file->temporary, file->target) != 0)
    cause = errno;
  if (replacing && cause)
    unlink(file->temporary);
  return cause ? cannot_write(file->name, cause, error) : 0;
}

int outfile_write_line(const char *path, const char *text, struct error *error) {
  struct outfile file = {0};
  if (outfile_open(&file, path, error) < 0)
    return -1;
  fprintf(file.stream, "%s\n", text);
  return outfile_commit(&file, error);
}
