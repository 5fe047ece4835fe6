#include "lab/observe/mappings.h"

#include "common/program.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static char *skip_field(char *text) {
  text += strcspn(text, " \n");
  return text + strspn(text, " ");
}

/* "START-END MODE OFFSET DEVICE INODE PATH" */
static struct mapping parse(char *line) {
  struct mapping mapping;
  char *mode = skip_field(line);
  char *inode = skip_field(skip_field(skip_field(mode)));
  char *path = skip_field(inode);
  mapping.start = strtoull(line, &line, 16);
  mapping.end = strtoull(line + (*line == '-'), NULL, 16);
  mapping.is_writable = strncmp(mode, "rw", 2) == 0;
  mapping.inode = strtoull(inode, NULL, 10);
  path[strcspn(path, "\n")] = '\0';
  mapping.path = must_copy(path);
  return mapping;
}

int mappings_read(struct mappings *mappings, pid_t pid) {
  *mappings = (struct mappings){0};
  FILE *file = fopen(text_of("/proc/%d/maps", (int)pid).s, "re");
  if (!file)
    return errno;
  char *line = NULL;
  size_t size = 0;
  for (size_t room = 0; getline(&line, &size, file) > 0;) {
    if (mappings->count == room)
      mappings->at = must_resize(mappings->at, room = 2 * room + 64, sizeof *mappings->at);
    mappings->at[mappings->count++] = parse(line);
  }
  free(line);
  fclose(file);
  return 0;
}

void mappings_free(struct mappings *mappings) {
  for (size_t i = 0; i < mappings->count; i++)
    free(mappings->at[i].path);
  free(mappings->at);
  *mappings = (struct mappings){0};
}

const struct mapping *mappings_find(const struct mappings *mappings, const char *name) {
  for (size_t i = 0; i < mappings->count; i++) {
    const char *slash = strrchr(mappings->at[i].path, '/');
    if (slash && strncmp(slash + 1, name, strlen(name)) == 0)
      return &mappings->at[i];
  }
  return NULL;
}
