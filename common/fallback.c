#include "common/fallback.h"

#include <signal.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

/* A wheel is for x86-64 or arm64, where these are the numbers. */
#ifndef SYS_pidfd_open
#define SYS_pidfd_open 434
#endif
#ifndef SYS_close_range
#define SYS_close_range 436
#endif

void close_from(int first) {
#if __GLIBC_PREREQ(2, 34)
  closefrom(first);
#else
  if (syscall(SYS_close_range, first, ~0U, 0) == 0)
    return;
  /* Before Linux 5.9. The limit may be a billion, and a descriptor is seldom far past the last. */
  for (int fd = first, last = first; fd < last + 4096; fd++)
    last = close(fd) == 0 ? fd : last;
#endif
}

/* With no locale for messages, strerror only looks in a table. */
const char *error_description(int cause) {
#if __GLIBC_PREREQ(2, 32)
  return strerrordesc_np(cause);
#else
  return strerror(cause);
#endif
}

int open_pidfd(pid_t pid) {
  return (int)syscall(SYS_pidfd_open, pid, 0);
}

#define NAMED(name) [SIG##name] = #name

const char *signal_name(int signo) {
  static const char *const names[NSIG] = {
      NAMED(HUP),    NAMED(INT),  NAMED(QUIT), NAMED(ILL),  NAMED(TRAP), NAMED(ABRT),
      NAMED(BUS),    NAMED(FPE),  NAMED(KILL), NAMED(USR1), NAMED(SEGV), NAMED(USR2),
      NAMED(PIPE),   NAMED(ALRM), NAMED(TERM), NAMED(XCPU), NAMED(XFSZ), NAMED(PROF),
      NAMED(VTALRM), NAMED(POLL), NAMED(PWR),  NAMED(SYS)};
  return signo > 0 && signo < NSIG ? names[signo] : NULL;
}
