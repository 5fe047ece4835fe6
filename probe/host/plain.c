#include "probe/host/plain.h"

#include "gil/os.h"
#include "probe/count/mailbox.h"

#include <fcntl.h>
#include <linux/futex.h>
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

bool plain_read_text(const char *path, char *text, size_t size) {
  int fd = plain_open(path, O_RDONLY);
  if (fd < 0)
    return false;
  ssize_t length = plain_read(fd, text, size - 1);
  for (ssize_t i = 0; i + 1 < length; i++)
    if (text[i] == '\0')
      text[i] = ' ';
  text[length > 0 ? length : 0] = '\0';
  plain_close(fd);
  return true;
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

/* A futex call that moves no sleeper only compares, and gives EFAULT for a bad address. There is no
 * such way to read: a sandbox may kill a process for process_vm_readv, and a pipe would take a
 * descriptor from under the program's other threads. */
bool plain_is_stored(const void *address, const void *pointer) {
  uint32_t words[sizeof pointer / sizeof(uint32_t)];
  memcpy(words, (const void *)&pointer, sizeof words);
  for (size_t i = 0; i < sizeof words / sizeof *words; i++)
    if (syscall(SYS_futex, (const uint32_t *)address + i, FUTEX_CMP_REQUEUE_PRIVATE, 0, 0L, words,
                words[i]) != 0)
      return false;
  return true;
}
