#include "gil/os.h"

#include <errno.h>
#include <limits.h>
#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

/* A raw system call takes the kernel's timespec, which is not libc's on a 32-bit system with a
 * 64-bit time_t. Our time-outs fit the old call; only the newest 32-bit ports lack that. */
#ifdef SYS_futex
#define FUTEX_CALL SYS_futex
typedef __kernel_long_t futex_time_t;
#else
#define FUTEX_CALL SYS_futex_time64
typedef long long futex_time_t;
#endif

int (*gil_read_clock)(clockid_t, struct timespec *) = clock_gettime;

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
  struct timespec until = to_timespec(deadline);
  int cancel_state;
  gil_race_window();
  pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
  int err = deadline == GIL_NEVER ? pthread_cond_wait(cond, mutex)
                                  : pthread_cond_timedwait(cond, mutex, &until);
  pthread_setcancelstate(cancel_state, NULL);
  return err == ETIMEDOUT;
}

void gil_sem_wait(sem_t *semaphore) {
  int cancel_state;
  pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
  while (sem_wait(semaphore) != 0)
    continue; /* EINTR */
  pthread_setcancelstate(cancel_state, NULL);
}

/* The kernel gets a length of time, which means the same whatever has been done to our clock. */
bool gil_futex_wait(_Atomic unsigned *word, unsigned expected, uint64_t deadline) {
  gil_race_window();
  uint64_t ns = deadline == GIL_NEVER ? 0 : deadline - gil_least(gil_now(), deadline);
  const struct {
    futex_time_t seconds, nanoseconds;
  } left = {(futex_time_t)(ns / 1000000000), (futex_time_t)(ns % 1000000000)};
  return syscall(FUTEX_CALL, word, FUTEX_WAIT_PRIVATE, expected,
                 deadline == GIL_NEVER ? NULL : &left, NULL, 0) == 0;
}

static void wake(_Atomic unsigned *word, int count) {
  gil_race_window();
  syscall(FUTEX_CALL, word, FUTEX_WAKE_PRIVATE, count, NULL, NULL, 0);
}

void gil_futex_wake(_Atomic unsigned *word) {
  wake(word, INT_MAX);
}

void gil_futex_wake_one(_Atomic unsigned *word) {
  wake(word, 1);
}
