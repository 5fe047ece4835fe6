/* A limit on any group above the process's own counts too. A container may see its group's whole
 * name, yet have that group mounted as the root; the same walk upwards finds it there. */
#include "probe/host/quota.h"

#include "probe/host/plain.h"

#include <stdio.h>
#include <string.h>

#define PATH_SIZE 512

/* Without a limit, the file begins with "max" or "-1". */
static bool has_limit(const char *mount, char *group, const char *file) {
  for (;;) {
    char path[PATH_SIZE], text[2];
    if (snprintf(path, sizeof path, "%s%s/%s", mount, group, file) < (int)sizeof path &&
        plain_read_text(path, text, sizeof text) && text[0] >= '1' && text[0] <= '9')
      return true;
    char *slash = strrchr(group, '/');
    if (!slash)
      return false;
    *slash = '\0';
  }
}

/* A line is "NUMBER:CONTROLLERS:GROUP". Version 2 names no controllers. */
static bool is_limited_by(char *line, const char *root) {
  char *controllers = strchr(line, ':');
  char *group = controllers ? strchr(++controllers, ':') : NULL;
  if (!group)
    return false;
  *group++ = '\0';
  if (*controllers == '\0')
    return has_limit(root, group, "cpu.max");
  char mount[PATH_SIZE];
  snprintf(mount, sizeof mount, ",%s,", controllers);
  if (!strstr(mount, ",cpu,"))
    return false;
  snprintf(mount, sizeof mount, "%s/cpu", root);
  return has_limit(mount, group, "cpu.cfs_quota_us");
}

bool quota_is_set(const char *groups, const char *root) {
  char text[4096];
  if (!plain_read_text(groups, text, sizeof text))
    return false;
  for (char *line = text, *end; (end = strchr(line, '\n')); line = end + 1) {
    *end = '\0';
    if (is_limited_by(line, root))
      return true;
  }
  return false;
}
