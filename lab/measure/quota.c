#include "lab/measure/quota.h"

#include "common/procfile.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool lists_cpu(const char *names) {
  for (const char *name = names; name; name = strchr(name, ',')) {
    name += *name == ',';
    if (strncmp(name, "cpu", 3) == 0 && (name[3] == ',' || name[3] == '\0'))
      return true;
  }
  return false;
}

/* Calls `visit` with each line, less its newline, until that returns true. */
static bool find_line(const char *root, const char *name, bool (*visit)(char *, void *),
                      void *context) {
  char path[PATH_MAX];
  snprintf(path, sizeof path, "%s/proc/self/%s", root, name);
  FILE *file = fopen(path, "re");
  char *line = NULL;
  size_t size;
  bool found = false;
  while (file && !found && getline(&line, &size, file) > 0) {
    line[strcspn(line, "\n")] = '\0';
    found = visit(line, context);
  }
  free(line);
  if (file)
    fclose(file);
  return found;
}

struct search {
  const char *root;
  struct quota *quota;
  char group[PATH_MAX];
};

/* "4:cpu,cpuacct:/docker/1a2b" in version 1, and "0::/user.slice" in version 2. */
static bool is_our_group(char *line, void *context) {
  struct search *search = context;
  strsep(&line, ":");
  const char *controllers = strsep(&line, ":");
  if (!line || !(search->quota->version == 1 ? lists_cpu(controllers) : *controllers == '\0'))
    return false;
  snprintf(search->group, sizeof search->group, "%s", line);
  return true;
}

/* mountinfo writes a space as \040. */
static char *unescape(char *text) {
  char *out = text;
  for (const char *in = text; *in; out++) {
    bool octal = *in == '\\' && strspn(in + 1, "01234567") >= 3;
    *out = (char)(octal ? (in[1] - '0') * 64 + (in[2] - '0') * 8 + (in[3] - '0') : *in);
    in += octal ? 4 : 1;
  }
  *out = '\0';
  return text;
}

/* "ID PARENT DEVICE GROUP FOLDER OPTIONS... - TYPE SOURCE CONTROLLERS". In a container the mount
 * starts at the container's own group, and that much of our group's path is not in the folder's. */
static bool is_our_mount(char *line, void *context) {
  struct search *search = context;
  struct quota *quota = search->quota;
  char *rest = strstr(line, " - ");
  char *fields[5] = {0};
  for (size_t i = 0; i < COUNT_OF(fields); i++)
    fields[i] = strsep(&line, " ");
  if (!rest || !line || line > rest + 1)
    return false;
  rest += strlen(" - ");
  const char *type = strsep(&rest, " ");
  strsep(&rest, " ");
  if (quota->version == 1 ? strcmp(type, "cgroup") != 0 || !rest || !lists_cpu(rest)
                          : strcmp(type, "cgroup2") != 0)
    return false;

  const char *top = unescape(fields[3]);
  size_t shared = strcmp(top, "/") == 0 ? 0 : strlen(top);
  if (strncmp(search->group, top, shared) != 0 || !strchr("/", search->group[shared]))
    return false;
  const char *below = search->group + shared;
  quota->mount_length = strlen(search->root) + strlen(unescape(fields[4]));
  return snprintf(quota->folder, sizeof quota->folder, "%s%s%s", search->root, fields[4],
                  strcmp(below, "/") == 0 ? "" : below) < (int)sizeof quota->folder;
}

/* A group is named by the length of its part of the folder. Gives 0 past the topmost. */
static int parent_of(const struct quota *quota, int group) {
  const char *slash = memrchr(quota->folder, '/', (size_t)group);
  return slash && slash >= quota->folder + quota->mount_length ? (int)(slash - quota->folder) : 0;
}

static const char *read_of(struct procfile *file, const struct quota *quota, int group,
                           const char *name) {
  return procfile_read(file, "%.*s/%s", group, quota->folder, name);
}

/* No limit is "max" in version 2 and -1 in version 1. */
static double limit_of(const struct quota *quota, int group) {
  struct procfile file;
  bool old = quota->version == 1;
  double time =
      procfile_number(read_of(&file, quota, group, old ? "cpu.cfs_quota_us" : "cpu.max"), "");
  double period = old ? procfile_number(read_of(&file, quota, group, "cpu.cfs_period_us"), "")
                      : procfile_number(file.text, " ");
  return time > 0 && period > 0 ? time / period : NAN;
}

/* Where both versions are mounted, the controller is in version 1 if it is listed there. */
void quota_load(struct quota *quota, const char *root) {
  struct search search = {root, quota};
  *quota = (struct quota){.cpus = NAN, .version = 1};
  if (!find_line(root, "cgroup", is_our_group, &search))
    quota->version = 2;
  if (!find_line(root, "cgroup", is_our_group, &search) ||
      !find_line(root, "mountinfo", is_our_mount, &search))
    *quota->folder = '\0';
  for (int group = (int)strlen(quota->folder); group > 0; group = parent_of(quota, group))
    quota->cpus = fmin(quota->cpus, limit_of(quota, group));
}

const struct quota *quota_here(void) {
  static struct quota here;
  if (here.version == 0)
    quota_load(&here, procfile_root());
  return &here;
}

struct throttling quota_throttling(const struct quota *quota) {
  struct throttling total = {0};
  int own = isnan(quota->cpus) ? 0 : (int)strlen(quota->folder);
  for (int group = own; group > 0; group = parent_of(quota, group)) {
    struct procfile file;
    if (isnan(limit_of(quota, group)))
      continue;
    const char *text = read_of(&file, quota, group, "cpu.stat");
    total.periods += procfile_number(text, "nr_throttled");
    total.seconds += quota->version == 1 ? procfile_number(text, "throttled_time") / 1e9
                                         : procfile_number(text, "throttled_usec") / 1e6;
  }
  return total;
}

/* The kernel counts a period at its end, and the time when the group runs again. */
void quota_describe(struct run *run, struct throttling before, struct throttling after) {
  double seconds = after.seconds - before.seconds;
  run->throttled = after.periods > before.periods || seconds > 0;
  run->throttled_s = round(seconds * 1e6) / 1e6;
}
