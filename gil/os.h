/* The few things that the lock needs from the system. Times are CLOCK_MONOTONIC nanoseconds. */
#ifndef CONVOY_GIL_OS_H
#define CONVOY_GIL_OS_H

#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <time.h>

#define GIL_NEVER UINT64_MAX
#define GIL_CACHE_LINE 64

/* clock_gettime. The probe puts libc's own here, since its host may have replaced that. */
extern int (*gil_read_clock)(clockid_t clock, struct timespec *time);

static inline uint64_t gil_time_by(clockid_t clock) {
  struct timespec now;
  gil_read_clock(clock, &now);
  return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

static inline uint64_t gil_now(void) {
  return gil_time_by(CLOCK_MONOTONIC);
}

/* The time of the kernel's latest tick. Those are 1 to 10 ms apart. */
static inline uint64_t gil_last_tick(void) {
  return gil_time_by(CLOCK_MONOTONIC_COARSE);
}

static inline uint64_t gil_least(uint64_t a, uint64_t b) {
  return a < b ? a : b;
}

/* One round of a busy wait. */
#if defined(__x86_64__) || defined(__i386__)
#define gil_cpu_relax() __builtin_ia32_pause()
#elif defined(__aarch64__)
#define gil_cpu_relax() __asm__ volatile("yield")
#else
#define gil_cpu_relax() ((void)0)
#endif

/* A hint that the cache line at this address is about to be written. It cannot fault. */
static inline void gil_fetch_to_write(const void *address) {
#ifdef __x86_64__ /* where the built-in only fetches to read */
  __asm__ volatile("prefetchw (%0)" : : "r"(address));
#else
  __builtin_prefetch(address, 1);
#endif
}

/* Marks a step of a protocol where a thread may be held up. The stress test builds the library
 * with GIL_INJECT_DELAYS and supplies the function. */
#ifdef GIL_INJECT_DELAYS
void gil_race_window(void);
#else
#define gil_race_window() ((void)0)
#endif

/* States an invariant. Only test builds check it: a mistake must not end somebody's program. */
#ifdef GIL_CHECKS
#include <assert.h>
#define gil_assert(condition) assert(condition)
#else
#define gil_assert(condition) ((void)(false && (condition)))
#endif

void gil_cond_init(pthread_cond_t *cond);

/* None of the waits is a cancellation point: a thread that vanished in one would leave its place in
 * a queue behind, and the mutex locked. */

/* Returns true if the wait timed out. `deadline` may be GIL_NEVER. */
bool gil_cond_wait_until(pthread_cond_t *cond, pthread_mutex_t *mutex, uint64_t deadline);

void gil_sem_wait(sem_t *semaphore);

/* Sleeps while `*word` is `expected`. May return early for no reason. Returns true if it did sleep,
 * and was woken. */
bool gil_futex_wait(_Atomic unsigned *word, unsigned expected, uint64_t deadline);

/* Wake every sleeper on `word`, or one. Only the address is used, so the word may be gone. */
void gil_futex_wake(_Atomic unsigned *word);
void gil_futex_wake_one(_Atomic unsigned *word);

#endif
