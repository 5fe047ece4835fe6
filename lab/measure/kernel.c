#include "lab/measure/kernel.h"

#include "common/cpus.h"
#include "common/procfile.h"
#include "common/program.h"

#include <dirent.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Readings further apart than this many windows say more of the time outside it. */
#define MAX_SPAN_IN_WINDOWS 2

#define FEW_THREADS 16

#define TASK "/proc/%d/task/%d/"

static enum kernel_role role_of(const char *name) {
  if (strncmp(name, "io-", 3) == 0)
    return KERNEL_IO;
  return strncmp(name, "spin-", 5) == 0 || strncmp(name, "chatty-", 7) == 0 ? KERNEL_SPINNER
                                                                            : KERNEL_OTHER;
}

/* One file has it all, and starts with the name. Kernels built without it need three. */
static void read_counters(struct kernel_thread *thread) {
  pid_t pid = thread->process;
  struct procfile file;
  double *counters = thread->counters;
  const char *text = procfile_read(&file, TASK "sched", pid, thread->id);
  thread->time = clock_now();
  counters[KERNEL_MIGRATIONS] = procfile_number(text, "se.nr_migrations");
  if (*text) {
    counters[KERNEL_CPU_S] = procfile_number(text, "se.sum_exec_runtime") / 1e3;
    counters[KERNEL_VOLUNTARY] = procfile_number(text, "\nnr_voluntary_switches");
    counters[KERNEL_INVOLUNTARY] = procfile_number(text, "\nnr_involuntary_switches");
  } else {
    procfile_read(&file, TASK "schedstat", pid, thread->id);
    counters[KERNEL_CPU_S] = procfile_number(text, "") / 1e9;
    procfile_read(&file, TASK "status", pid, thread->id);
    counters[KERNEL_VOLUNTARY] = procfile_number(text, "\nvoluntary_ctxt_switches");
    counters[KERNEL_INVOLUNTARY] = procfile_number(text, "\nnonvoluntary_ctxt_switches");
    procfile_read(&file, TASK "comm", pid, thread->id);
  }
  thread->role = pid == getpid() ? KERNEL_LOAD : role_of(text);
}

static void add_thread(struct kernel_sample *sample, pid_t pid, pid_t tid) {
  struct kernel_thread thread = {tid, pid};
  cpu_set_t cpus;
  read_counters(&thread);
  if (sched_getaffinity(tid, sizeof cpus, &cpus) != 0)
    return; /* it has ended */
  if (sample->count == sample->room) {
    sample->room = 2 * sample->room + 16;
    sample->threads = must_resize(sample->threads, sample->room, sizeof thread);
  }
  sample->threads[sample->count++] = thread;
  CPU_OR(&sample->cpus[thread.role], &sample->cpus[thread.role], &cpus);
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

static bool has_thread(const struct kernel_thread *threads, size_t count, pid_t id) {
  for (size_t i = 0; i < count; i++)
    if (threads[i].id == id)
      return true;
  return false;
}

void kernel_read_group(struct kernel_sample *sample, pid_t group) {
  size_t few = sample->count;
  DIR *processes = opendir("/proc");
  for (pid_t pid; (pid = next_id(processes));) {
    DIR *threads =
        pid != group && getpgid(pid) == group ? opendir(text_of("/proc/%d/task", pid).s) : NULL;
    for (pid_t tid; (tid = next_id(threads));)
      if (!has_thread(sample->threads, few, tid))
        add_thread(sample, pid, tid);
  }
}

void kernel_read_few(struct kernel_sample *sample, const struct kernel_sample *known, pid_t load) {
  size_t in_role[KERNEL_ROLES] = {0};
  for (size_t i = 0; i < known->count; i++)
    in_role[known->threads[i].role]++;
  for (size_t i = 0; i < known->count; i++) {
    const struct kernel_thread *thread = &known->threads[i];
    if (in_role[thread->role] > FEW_THREADS)
      continue;
    if (sample == known)
      read_counters(&sample->threads[i]);
    else
      add_thread(sample, thread->process, thread->id);
  }
  if (load && !has_thread(sample->threads, sample->count, load))
    add_thread(sample, getpid(), load);
}

void kernel_sample_free(struct kernel_sample *sample) {
  free(sample->threads);
  *sample = (struct kernel_sample){0};
}

static int by_id(const void *a, const void *b) {
  return ((const struct kernel_thread *)a)->id - ((const struct kernel_thread *)b)->id;
}

struct role_sum {
  int threads;
  int ended;
  int64_t span; /* the longest between a thread's two readings */
  double counters[KERNEL_COUNTERS];
};

/* A thread that is new counts whole. */
static void sum_roles(struct role_sum sums[KERNEL_ROLES], const struct kernel_sample *before,
                      const struct kernel_sample *after, int64_t window) {
  for (size_t i = 0; i < before->count; i++)
    sums[before->threads[i].role].ended++;
  for (size_t i = 0; i < after->count; i++) {
    const struct kernel_thread *now = &after->threads[i];
    const struct kernel_thread *then =
        before->count ? bsearch(now, before->threads, before->count, sizeof *now, by_id) : NULL;
    struct role_sum *sum = &sums[now->role];
    int64_t span = then ? now->time - then->time : window;
    if (then)
      sums[then->role].ended--;
    sum->threads++;
    sum->span = max64(sum->span, span);
    for (int j = 0; j < KERNEL_COUNTERS; j++)
      sum->counters[j] +=
          (now->counters[j] - (then ? then->counters[j] : 0)) * (double)window / (double)span;
  }
}

static struct role_usage usage_of(const struct role_sum *sum, const cpu_set_t *cpus, bool known) {
  const double *counters = sum->counters;
  return (struct role_usage){.threads = sum->threads,
                             .cpus = *cpus,
                             .cpu_s = known ? round(counters[KERNEL_CPU_S] * 1e6) / 1e6 : NAN,
                             .migrations = known ? round(counters[KERNEL_MIGRATIONS]) : NAN,
                             .voluntary_switches = known ? round(counters[KERNEL_VOLUNTARY]) : NAN,
                             .involuntary_switches =
                                 known ? round(counters[KERNEL_INVOLUNTARY]) : NAN,
                             .span_s = to_seconds(sum->span)};
}

double kernel_describe(struct kernel_usage *usage, struct kernel_sample *before,
                       const struct kernel_sample *after, int64_t window) {
  struct role_usage *roles[KERNEL_ROLES] = {&usage->io, &usage->spinner, &usage->other,
                                            &usage->load};
  struct role_sum sums[KERNEL_ROLES] = {0};
  if (before->count > 0)
    qsort(before->threads, before->count, sizeof *before->threads, by_id);
  sum_roles(sums, before, after, window);

  double server_cpu_s = 0;
  for (int i = 0; i < KERNEL_ROLES; i++) {
    const struct role_sum *sum = &sums[i];
    /* A thread that has ended took its counters with it. */
    bool known = sum->ended == 0 && sum->span <= MAX_SPAN_IN_WINDOWS * window;
    if (i != KERNEL_LOAD)
      server_cpu_s += known ? sum->counters[KERNEL_CPU_S] : NAN;
    if (sum->threads > 0)
      *roles[i] = usage_of(sum, &after->cpus[i], known);
  }
  return server_cpu_s / to_seconds(window);
}
