#include "lab/run/kernel.h"

#include "common/cpus.h"

#include <dirent.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct file {
  char text[4096];
};

/* Empty if it cannot be read: threads come and go. */
static const char *read_task_file(struct file *file, pid_t pid, pid_t tid, const char *name) {
  int fd = open(text_of("/proc/%d/task/%d/%s", pid, tid, name).s, O_RDONLY | O_CLOEXEC);
  ssize_t length = fd >= 0 ? read(fd, file->text, sizeof file->text - 1) : 0;
  if (fd >= 0)
    close(fd);
  file->text[length > 0 ? length : 0] = '\0';
  return file->text;
}

static double number_after(const char *text, const char *label) {
  const char *at = strstr(text, label);
  return at ? strtod(at + strlen(label) + strspn(at + strlen(label), " \t:"), NULL) : NAN;
}

static void add_thread(struct kernel_role *role, pid_t pid, pid_t tid) {
  struct file file;
  cpu_set_t cpus;
  if (sched_getaffinity(tid, sizeof cpus, &cpus) != 0)
    return;
  role->threads++;
  CPU_OR(&role->cpus, &role->cpus, &cpus);
  read_task_file(&file, pid, tid, "status");
  role->voluntary += number_after(file.text, "\nvoluntary_ctxt_switches");
  role->involuntary += number_after(file.text, "\nnonvoluntary_ctxt_switches");
  role->migrations += number_after(read_task_file(&file, pid, tid, "sched"), "se.nr_migrations");
  read_task_file(&file, pid, tid, "schedstat");
  role->cpu_s += *file.text ? strtod(file.text, NULL) / 1e9 : NAN;
}

static int role_of(const char *name) {
  if (strncmp(name, "io-", 3) == 0)
    return KERNEL_IO;
  return strncmp(name, "spin-", 5) == 0 || strncmp(name, "chatty-", 7) == 0 ? KERNEL_SPINNER
                                                                            : KERNEL_OTHER;
}

/* The next entry that is a number, or 0. Closes the directory at its end. */
static pid_t next_id(DIR *directory) {
  if (!directory)
    return 0;
  for (struct dirent *entry; (entry = readdir(directory));) {
    long id = strtol(entry->d_name, NULL, 10);
    if (id > 0)
      return (pid_t)id;
  }
  closedir(directory);
  return 0;
}

static double idle_seconds(void) {
  FILE *stat = fopen("/proc/stat", "re");
  if (!stat)
    return NAN;
  double ticks = 0;
  char line[256];
  while (fgets(line, sizeof line, stat) && strncmp(line, "cpu", 3) == 0) {
    char *p = line + 3;
    if (*p == ' ' || !CPU_ISSET(strtoul(p, &p, 10), cpus_allowed()))
      continue;
    for (int column = 0; column < 5; column++) { /* user, nice, system, idle, iowait */
      double value = strtod(p, &p);
      ticks += column >= 3 ? value : 0;
    }
  }
  fclose(stat);
  return ticks / (double)sysconf(_SC_CLK_TCK);
}

void kernel_sample(struct kernel_sample *sample, pid_t group, pid_t load_thread) {
  struct timespec own;
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &own);
  *sample = (struct kernel_sample){.time = clock_now(),
                                   .idle_s = idle_seconds(),
                                   .own_cpu_s = (double)own.tv_sec + (double)own.tv_nsec / 1e9};
  if (load_thread)
    add_thread(&sample->roles[KERNEL_LOAD], getpid(), load_thread);

  DIR *processes = opendir("/proc");
  for (pid_t pid; (pid = next_id(processes));) {
    DIR *threads =
        pid != group && getpgid(pid) == group ? opendir(text_of("/proc/%d/task", pid).s) : NULL;
    struct file name;
    for (pid_t tid; (tid = next_id(threads));)
      add_thread(&sample->roles[role_of(read_task_file(&name, pid, tid, "comm"))], pid, tid);
  }
}

/* A sum falls if one of its threads has ended, and then says nothing. */
static double growth(double before, double after) {
  return after >= before ? after - before : NAN;
}

void kernel_describe(json_t *run, const struct kernel_sample *before,
                     const struct kernel_sample *after) {
  static const char *const names[] = {"io", "spinner", "other", "load"};
  json_t *roles = json_object();
  double ours = after->own_cpu_s - before->own_cpu_s;
  for (int i = 0; i < KERNEL_ROLES; i++) {
    const struct kernel_role *a = &before->roles[i];
    const struct kernel_role *b = &after->roles[i];
    if (b->threads == 0)
      continue;
    json_t *role = json_pack("{si ss}", "threads", b->threads, "cpus", cpus_format(&b->cpus).s);
    json_put_number(role, "cpu_s", round(growth(a->cpu_s, b->cpu_s) * 1e6) / 1e6);
    json_put_number(role, "migrations", growth(a->migrations, b->migrations));
    json_put_number(role, "voluntary_switches", growth(a->voluntary, b->voluntary));
    json_put_number(role, "involuntary_switches", growth(a->involuntary, b->involuntary));
    json_object_set_new(roles, names[i], role);
    ours += i == KERNEL_LOAD ? 0 : b->cpu_s - a->cpu_s;
  }
  json_object_set_new(run, "kernel", roles);

  /* Idle time comes in ticks of 10 ms, which is too coarse for a very short window. */
  double wall = to_seconds(after->time - before->time);
  double others = CPU_COUNT(cpus_allowed()) - (after->idle_s - before->idle_s + ours) / wall;
  json_put_number(run, "other_cpus", wall < 0.1 ? NAN : others < 0 ? 0 : round(others * 100) / 100);
}
