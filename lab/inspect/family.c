#include "lab/inspect/family.h"

#include "common/procfile.h"
#include "common/program.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Of /proc/PID/stat, counted from the state. */
enum {
  PARENT_FIELD = 1,
  THREADS_FIELD = 17,
  BORN_FIELD = 19,
  SIZE_FIELD = 20,
  STACK_FIELD = 25,
  CPU_FIELD = 36
};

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
  *relative = (struct relative){pid,
                                (pid_t)field_of(close + 2, PARENT_FIELD),
                                field_of(close + 2, BORN_FIELD),
                                .is_stopped = close[2] == 'T',
                                .threads = field_of(close + 2, THREADS_FIELD),
                                .layout = field_of(close + 2, SIZE_FIELD) +
                                          field_of(close + 2, STACK_FIELD)};
  memcpy(relative->name, open + 1, (size_t)min64(close - open - 1, sizeof relative->name - 1));
  text_make_printable(relative->name);
  return true;
}

bool relative_lives(struct relative *relative) {
  struct relative now;
  bool lives = relative_read(&now, relative->pid) && now.born == relative->born;
  if (lives)
    *relative = now;
  relative->is_stopped &= lives;
  return lives;
}

bool relative_may_be_python(const struct relative *relative, const struct relative *root) {
  return strcmp(relative->name, root->name) == 0 || strstr(relative->name, "python");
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

/* gVisor has mere stand-ins in /proc itself, with another number for each process. */
uint64_t namespace_of(const char *process, const char *kind) {
  struct stat file;
  struct stat proc;
  bool is_real = stat(text_of("/proc/%s/ns/%s", process, kind).s, &file) == 0 &&
                 stat("/proc/self", &proc) == 0 && file.st_dev != proc.st_dev;
  return is_real ? file.st_ino : 0;
}

#define FIRST_TIME_NAMESPACE 0xeffffffa

/* The file is about the namespace that its children would be in. */
static bool add_clock_offset(const char *process, int64_t sign, int64_t *sum) {
  struct procfile file;
  uint64_t namespace = namespace_of(process, "time");
  if (namespace == 0 || namespace == FIRST_TIME_NAMESPACE)
    return true;
  char *text = strstr(procfile_read(&file, "/proc/%s/timens_offsets", process), "monotonic");
  if (!text || namespace != namespace_of(process, "time_for_children"))
    return false;
  *sum += sign * SECOND * strtoll(text + strlen("monotonic"), &text, 10);
  *sum += sign * strtoll(text, NULL, 10);
  return true;
}

bool process_clock_lead(pid_t pid, int64_t *lead) {
  const struct text process = text_of("%d", (int)pid);
  uint64_t theirs = namespace_of(process.s, "time");
  int64_t sum = 0;
  bool is_known = theirs == 0 || theirs == namespace_of("self", "time") ||
                  (add_clock_offset(process.s, 1, &sum) && add_clock_offset("self", -1, &sum));
  *lead = is_known ? sum : 0;
  return is_known;
}

int relative_find(struct relative *root, pid_t id, struct error *error) {
  struct procfile file;
  double group = procfile_number(procfile_read(&file, "/proc/%d/status", (int)id), "\nTgid");
  return relative_read(root, group > 0 ? (pid_t)group : id)
             ? 0
             : fail_with(error, "there is no process %d", (int)id);
}

int relative_check_root(struct relative *root, const struct relative *first, struct error *error) {
  if (first && (first->pid == root->pid || strcmp(root->name, "convoy") == 0))
    return 0;
  if (!relative_lives(root))
    return fail_with(error, "process %d has ended", (int)root->pid);
  return fail_with(error, "process %d (%s) is not CPython 3%s", (int)root->pid, root->name,
                   first ? text_of("; it has started one, %d", (int)first->pid).s : "");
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
