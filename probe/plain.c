#include "probe/plain.h"

#include "gil/os.h"

#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

uint64_t plain_number(const char **text) {
  uint64_t number = 0;
  for (; **text >= '0' && **text <= '9'; ++*text)
    number = number < UINT64_MAX / 10 ? number * 10 + (uint64_t)(**text - '0') : UINT64_MAX;
  return number;
}

int plain_open(const char *path, int flags) {
  return (int)syscall(SYS_openat, AT_FDCWD, path, flags | O_CLOEXEC);
}

ssize_t plain_read(int fd, void *bytes, size_t size) {
  return syscall(SYS_read, fd, bytes, size);
}

void plain_close(int fd) {
  syscall(SYS_close, fd);
}

void plain_sleep(uint64_t ns) {
  _Atomic unsigned nothing = 0;
  gil_futex_wait(&nothing, 0, gil_now() + ns);
}

#ifndef SYS_ppoll
#define SYS_ppoll SYS_ppoll_time64
#endif

void plain_complain(const char *line) {
  struct pollfd stream = {STDERR_FILENO, POLLOUT, 0};
  int64_t no_time[2] = {0}; /* whatever the kernel's timespec */
  if (syscall(SYS_ppoll, &stream, 1, no_time, NULL, 0) == 1 && stream.revents == POLLOUT)
    syscall(SYS_write, STDERR_FILENO, line, strlen(line));
}

/* Through a pipe, so that a bad address is the kernel's EFAULT. A sandbox may kill a process for
 * process_vm_readv, and one that has changed its user cannot open /proc/self/mem. */
void *plain_peek(const void *address) {
  int ends[2];
  void *value = NULL;
  if (pipe2(ends, O_CLOEXEC | O_NONBLOCK) != 0)
    return NULL;
  if (syscall(SYS_write, ends[1], address, sizeof value) == sizeof value)
    plain_read(ends[0], (void *)&value, sizeof value);
  plain_close(ends[0]);
  plain_close(ends[1]);
  return value;
}
