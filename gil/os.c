#include "gil/os.h"

#include <errno.h>
#include <limits.h>
#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

static struct timespec to_timespec(uint64_t ns) {
  return (struct timespec){.tv_sec = (time_t)(ns / 1000000000), .tv_nsec = (long)(ns % 1000000000)};
}

void gil_cond_init(pthread_cond_t *cond) {
  pthread_condattr_t attr;
  pthread_condattr_init(&attr);
  pthread_condattr_setclock(&attr, CLOCK_MONOTONIC);
  pthread_cond_init(cond, &attr);
  pthread_condattr_destroy(&attr);
}

bool gil_cond_wait_until(pthread_cond_t *cond, pthread_mutex_t *mutex, uint64_t deadline) {
  gil_race_window();
  if (deadline == GIL_NEVER) {
    pthread_cond_wait(cond, mutex);
    return false;
  }
  struct timespec until = to_timespec(deadline);
  return pthread_cond_timedwait(cond, mutex, &until) == ETIMEDOUT;
}

void gil_futex_wait(_Atomic unsigned *word, unsigned expected, uint64_t deadline) {
  struct timespec until = to_timespec(deadline);
  gil_race_window();
  /* Of the futex waits, only the BITSET one takes an absolute time. */
  syscall(SYS_futex, word, FUTEX_WAIT_BITSET_PRIVATE, expected,
          deadline == GIL_NEVER ? NULL : &until, NULL, FUTEX_BITSET_MATCH_ANY);
}

void gil_futex_wake(_Atomic unsigned *word) {
  gil_race_window();
  syscall(SYS_futex, word, FUTEX_WAKE_PRIVATE, INT_MAX, NULL, NULL, 0);
}
