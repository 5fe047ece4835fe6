#include "lab/inspect/family.h"

#include "common/procfile.h"
#include "common/program.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Of /proc/PID/stat, counted from the state. */
enum { PARENT_FIELD = 1, THREADS_FIELD = 17, BORN_FIELD = 19, CPU_FIELD = 36 };

static uint64_t field_of(const char *fields, int index) {
  for (; index > 0 && strchr(fields, ' '); index--)
    fields = strchr(fields, ' ') + 1;
  return strtoull(fields, NULL, 10);
}

bool relative_read(struct relative *relative, pid_t pid) {
  struct procfile file;
  const char *open = strchr(procfile_read(&file, "/proc/%d/stat", (int)pid), '(');
  const char *close = open ? strrchr(open, ')') : NULL;
  if (!close || strlen(close) < 3 || strchr("ZX", close[2]))
    return false;
  *relative = (struct relative){pid, (pid_t)field_of(close + 2, PARENT_FIELD),
                                field_of(close + 2, BORN_FIELD), .is_stopped = close[2] == 'T',
                                .threads = field_of(close + 2, THREADS_FIELD)};
  memcpy(relative->name, open + 1, (size_t)min64(close - open - 1, sizeof relative->name - 1));
  text_make_printable(relative->name);
  return true;
}

bool relative_lives(struct relative *relative) {
  struct relative now;
  bool lives = relative_read(&now, relative->pid) && now.born == relative->born;
  relative->is_stopped = lives && now.is_stopped;
  return lives;
}

void relative_command(const struct relative *relative, char *command, size_t size) {
  FILE *file = fopen(text_of("/proc/%d/cmdline", (int)relative->pid).s, "re");
  size_t length = file ? fread(command, 1, size - 1, file) : 0;
  while (length > 0 && command[length - 1] == '\0')
    length--;
  command[length] = '\0';
  for (size_t i = 0; i < length; i++)
    if (command[i] == '\0')
      command[i] = ' ';
  text_make_printable(command);
  if (file)
    fclose(file);
}

pid_t process_of_thread(pid_t id) {
  struct procfile file;
  double group = procfile_number(procfile_read(&file, "/proc/%d/status", (int)id), "\nTgid");
  return group > 0 ? (pid_t)group : id;
}

int cpu_of_thread(pid_t pid, pid_t tid) {
  struct procfile file;
  const char *close =
      strrchr(procfile_read(&file, "/proc/%d/task/%d/stat", (int)pid, (int)tid), ')');
  return close && strlen(close) > 2 ? (int)(field_of(close + 2, CPU_FIELD) % CPU_SETSIZE) : -1;
}

#define LONGEST_TICK (12 * MS)

static bool is_ready(pid_t pid, pid_t tid) {
  struct procfile file;
  const char *close =
      strrchr(procfile_read(&file, "/proc/%d/task/%d/stat", (int)pid, (int)tid), ')');
  return close && strncmp(close, ") R", 3) == 0;
}

/* The kernel counts a delay only once that is over, when the thread may be about to end. So one
 * that has been ready for longer than a tick, and has not run, is counted in advance. */
int64_t thread_more_delay(struct delay *delay, pid_t pid, pid_t tid, int64_t now) {
  struct procfile file;
  const char *text = procfile_read(&file, "/proc/%d/task/%d/schedstat", (int)pid, (int)tid);
  uint64_t ran = field_of(text, 0), total = field_of(text, 1);
  if (ran != delay->ran_ns)
    delay->ready_since = 0;
  else if (delay->ready_since == 0 && is_ready(pid, tid))
    delay->ready_since = now;
  if (delay->ready_since != 0 && now - delay->ready_since > LONGEST_TICK)
    total += (uint64_t)(now - delay->ready_since);
  int64_t more = max64((int64_t)(total - delay->total_ns), 0);
  delay->total_ns += (uint64_t)more;
  delay->ran_ns = ran;
  return more;
}

/* The last of its ids, from our namespace inwards. The line may come after a long one. */
pid_t thread_own_id(pid_t pid, pid_t tid) {
  char *line = NULL;
  size_t size = 0;
  FILE *file = fopen(text_of("/proc/%d/task/%d/status", (int)pid, (int)tid).s, "re");
  while (file && getline(&line, &size, file) > 0)
    if (strncmp(line, "NSpid:\t", 7) == 0)
      tid = (pid_t)strtol(strrchr(line, '\t'), NULL, 10);
  free(line);
  if (file)
    fclose(file);
  return tid;
}

pid_t thread_outer_id(pid_t pid, pid_t own_id) {
  pid_t found = 0;
  DIR *tasks = own_id != 0 ? opendir(text_of("/proc/%d/task", (int)pid).s) : NULL;
  for (const struct dirent *entry; tasks && found == 0 && (entry = readdir(tasks));) {
    pid_t tid = (pid_t)strtol(entry->d_name, NULL, 10);
    found = tid > 0 && thread_own_id(pid, tid) == own_id ? tid : 0;
  }
  if (tasks)
    closedir(tasks);
  return found;
}

static struct relative *list_others(const struct relative *root, size_t *count) {
  struct relative *all = must_allocate(1, sizeof *all);
  size_t room = 1;
  all[0] = *root;
  *count = 1;
  DIR *proc = opendir("/proc");
  for (const struct dirent *entry; proc && (entry = readdir(proc));) {
    pid_t pid = (pid_t)strtol(entry->d_name, NULL, 10);
    if (*count == room)
      all = must_resize(all, room *= 2, sizeof *all);
    if (pid > 0 && pid != root->pid && pid != getpid() && relative_read(&all[*count], pid))
      ++*count;
  }
  if (proc)
    closedir(proc);
  return all;
}

/* The family gathers at the front of the list. */
struct relative *family_list(const struct relative *root, size_t *count) {
  size_t total;
  struct relative *all = list_others(root, &total);
  *count = 1;
  for (size_t parent = 0; parent < *count; parent++) {
    for (size_t i = *count; i < total; i++) {
      if (all[i].parent != all[parent].pid)
        continue;
      struct relative child = all[i];
      all[i] = all[*count];
      all[(*count)++] = child;
    }
  }
  return all;
}
