#include "probe/host/host.h"

#include "probe/host/plain.h"
#include "probe/host/quota.h"
#include "probe/host/symbols.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define OWN_STATUS "/proc/thread-self/status"
#define FIRST_STATUS "/proc/1/status"
#define ABSENT (-1)

struct host host;

static bool cpu_is_at_hand, has_one_cpu;

/* The last number on a line of a status file, or ABSENT. `label` is like "\nSeccomp:". */
static int64_t read_number(const char *path, const char *label) {
  char bytes[512];
  const char *wanted = label;
  int64_t number = ABSENT;
  int fd = plain_open(path, O_RDONLY);
  for (ssize_t length; fd >= 0 && (length = plain_read(fd, bytes, sizeof bytes)) > 0;) {
    for (const char *byte = bytes; byte < bytes + length; byte++) {
      if (*byte == '\n')
        wanted = label + 1;
      else if (*wanted != '\0')
        wanted = *byte == *wanted ? wanted + 1 : label;
      else
        number = *byte >= '0' && *byte <= '9' ? (uint32_t)(10 * number + *byte - '0') : 0;
    }
  }
  if (fd >= 0)
    plain_close(fd);
  return number;
}

static bool has_mark_of_container(void) {
  char nothing[1];
  return plain_read_text("/.dockerenv", nothing, 1) ||
         plain_read_text("/run/.containerenv", nothing, 1) ||
         secure_getenv("KUBERNETES_SERVICE_HOST");
}

/* A container has one filter, which its first process has too. But so may a sandbox with a pid
 * namespace. That has set NoNewPrivs, as one without privileges must, and then there has to be a
 * further sign. None will do for a first process that may have set the filter itself. */
static enum filter read_filter(bool has_run) {
  if (read_number(OWN_STATUS, "\nSeccomp:") <= 0)
    return read_number(OWN_STATUS, "\nTgid:") != ABSENT ? FILTER_NONE : FILTER_UNKNOWN;
  if (read_number(OWN_STATUS, "\nSeccomp_filters:") > 1 ||
      read_number(FIRST_STATUS, "\nSeccomp:") <= 0)
    return FILTER_OF_SANDBOX;
  if (read_number(OWN_STATUS, "\nNoNewPrivs:") == 0)
    return FILTER_OF_CONTAINER;
  return has_mark_of_container() && !(has_run && host.pid == 1) ? FILTER_OF_CONTAINER
                                                                : FILTER_OF_SANDBOX;
}

/* sched_getcpu is a system call, but for the vDSO of x86-64 and the rseq of glibc 2.35. */
static void learn_cpus(void) {
#ifdef __x86_64__
  cpu_is_at_hand = true;
#else
  const unsigned *rseq_size = symbols_look_up("__rseq_size");
  cpu_is_at_hand = rseq_size && *rseq_size > 0;
#endif
  cpu_set_t cpus;
  has_one_cpu = !cpu_is_at_hand && !host_may_be_sandbox() &&
                sched_getaffinity(0, sizeof cpus, &cpus) == 0 && CPU_COUNT(&cpus) == 1;
}

void host_learn(bool has_run) {
  struct stat file;
  int64_t pid = read_number(OWN_STATUS, "\nNStgid:");
  host.pid = (uint32_t)(pid != ABSENT ? pid : getpid());
  if (stat("/proc/self/ns/pid", &file) == 0) /* or else it has changed its root folder since */
    host.pid_namespace = file.st_ino;
  host.filter = read_filter(has_run);
  plain_read_text("/proc/self/comm", host.name, sizeof host.name);
  host.name[strcspn(host.name, "\n")] = '\0';
  if (!plain_read_text("/proc/self/cmdline", host.command, sizeof host.command))
    memccpy(host.command, program_invocation_name, '\0', sizeof host.command - 1);
  learn_cpus();
  host.has_quota = quota_is_set("/proc/self/cgroup", "/sys/fs/cgroup");
}

/* A child's only thread has the child's id. */
void host_after_fork(void) {
  host.pid = host_thread_id();
  if (host.pid == 1)
    host.pid_namespace = 0;
}

/* glibc keeps it, and makes the id of the thread's clock from it by the kernel's rule. */
uint32_t host_thread_id(void) {
  clockid_t clock = -1;
  pthread_getcpuclockid(pthread_self(), &clock);
  return ~(uint32_t)clock >> 3;
}

/* Failing that, each thread is taken to have a CPU of its own, if there are several. */
int16_t host_cpu(void) {
  return (int16_t)(cpu_is_at_hand ? sched_getcpu() : has_one_cpu ? 0 : (int)host_thread_id());
}
