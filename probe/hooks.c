#include "probe/hooks.h"

#include "probe/feed.h"
#include "probe/finder.h"
#include "probe/lend_queue.h"
#include "probe/libc.h"
#include "probe/lock.h"
#include "probe/records.h"
#include "probe/sampler.h"
#include "probe/settings.h"
#include "probe/thread.h"

#include <errno.h>

static void after_fork(void) {
  finder_after_fork();
  records_after_fork();
  sampler_after_fork();
  thread_after_fork();
}

void hooks_start(void) {
  int saved_errno = errno;
  struct python python;
  libc();
  probe_settings_read();
  pthread_atfork(NULL, NULL, after_fork);
  records_start(python_find_linked(&python) ? &python : NULL);
  errno = saved_errno;
}

void hooks_finish(void) {
  records_at_exit();
}

static struct lock *lock_of(const pthread_cond_t *cond, const void *caller) {
  return python_contains(caller) ? finder_look_up(cond) : NULL;
}

int hook_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attr) {
  finder_note_mutex(mutex);
  return libc()->mutex_init(mutex, attr);
}

int hook_cond_init(pthread_cond_t *cond, const pthread_condattr_t *attr, const void *caller) {
  finder_forget(cond);
  finder_note_cond(cond, attr, caller);
  return libc()->cond_init(cond, attr);
}

int hook_cond_destroy(pthread_cond_t *cond) {
  struct lock *lock = finder_look_up(cond);
  finder_forget(cond);
  if (lock)
    queue_drain(lock);
  return libc()->cond_destroy(cond);
}

int hook_cond_signal(pthread_cond_t *cond, const void *caller) {
  struct lock *lock = lock_of(cond, caller);
  if (!lock && python_contains(caller))
    lock = finder_confirm(cond);
  if (lock && cond == lock->parts.cond) {
    lock_released(lock);
    if (this_thread.record)
      gil_counter_set(&this_thread.record->state, (uintptr_t)sampler_thread_state());
  } else if (lock) {
    lock_taken(lock);
  }
  return libc()->cond_signal(cond);
}

int hook_cond_wait(pthread_cond_t *cond, pthread_mutex_t *mutex, const void *caller) {
  struct lock *lock = lock_of(cond, caller);
  if (lock && cond == lock->parts.switch_cond && mutex == lock->parts.switch_mutex)
    return lock_switch(lock);
  return libc()->cond_wait(cond, mutex);
}

int hook_cond_timedwait(pthread_cond_t *cond, pthread_mutex_t *mutex,
                        const struct timespec *deadline, const void *caller) {
  struct lock *lock = lock_of(cond, caller);
  if (lock && cond == lock->parts.cond && mutex == lock->parts.mutex)
    return lock_wait(lock, deadline);
  return libc()->cond_timedwait(cond, mutex, deadline);
}

void hook_before_create(const void *caller) {
  if (python_contains(caller) && this_thread.state == THREAD_HOLDING && this_thread.record)
    sampler_start();
}

void hook_before_post(const sem_t *semaphore) {
  if (probe_settings.lends)
    feed_note_post(semaphore);
}

int hook_after_wait(const sem_t *semaphore, int result) {
  if (probe_settings.lends && result == 0)
    feed_note_wake(semaphore);
  return result;
}
