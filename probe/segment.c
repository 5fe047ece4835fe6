#include "probe/segment.h"

#include "probe/plain.h"
#include "probe/settings.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/shm.h>
#include <sys/stat.h>

/* Linux has room for 4,096 segments unless it is told otherwise, and a database needs one to start.
 */
#define MOST_SEGMENTS 2048

/* The sum of the digits on the lines "Seccomp:" and "Seccomp_filters:". It is 0 with no filter, or
 * no such file. */
static unsigned filters_in(const char *status) {
  static const char label[] = "\nSeccomp";
  char bytes[512];
  size_t matched = 0;
  unsigned sum = 0;
  int fd = plain_open(status, O_RDONLY);
  for (ssize_t length; fd >= 0 && (length = plain_read(fd, bytes, sizeof bytes)) > 0;) {
    for (const char *byte = bytes; byte < bytes + length; byte++) {
      if (*byte == '\n')
        matched = 1;
      else if (matched == sizeof label - 1)
        sum += *byte >= '0' && *byte <= '9' ? (unsigned)(*byte - '0') : 0;
      else
        matched = *byte == label[matched] ? matched + 1 : 0;
    }
  }
  if (fd >= 0)
    plain_close(fd);
  return sum;
}

/* A sandbox may kill a program for a system call that it does not expect, as systemd's does. The
 * filter of a container, which its first process has too, only makes a call fail. */
static bool is_safe_to_ask(void) {
  if (probe_settings.sharing != SHARING_IF_SAFE)
    return probe_settings.sharing == SHARING_ON;
  unsigned own = filters_in("/proc/thread-self/status");
  return own == 0 || own == filters_in("/proc/1/status");
}

/* Linux still lets a segment be attached once it is marked for removal. Until it is marked, a
 * signal that ended the process would leave it behind. */
void *segment_make(size_t size) {
  struct shm_info use;
  sigset_t all;
  sigset_t before;
  if (!is_safe_to_ask() ||
      (shmctl(0, SHM_INFO, (struct shmid_ds *)&use) >= 0 && use.used_ids >= MOST_SEGMENTS))
    return NULL;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  int id = shmget(IPC_PRIVATE, size, IPC_CREAT | SHM_NORESERVE | S_IRUSR | S_IWUSR);
  void *memory = id >= 0 ? shmat(id, NULL, 0) : NULL;
  if (id >= 0)
    shmctl(id, IPC_RMID, NULL);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return (intptr_t)memory == -1 ? NULL : memory;
}
