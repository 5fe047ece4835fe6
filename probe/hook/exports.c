/* The functions that the library exports. The dynamic linker prefers these to libc's. Where libc
 * has an older kind of one too, its callers have to pass us by: see the scripts in versions/. */
#include "probe/hook/hooks.h"
#include "probe/host/libc.h"

#define EXPORT __attribute__((visibility("default")))
#define CALLER __builtin_return_address(0)

__attribute__((constructor)) static void on_load(void) {
  hooks_start();
}

__attribute__((destructor)) static void on_exit_called(void) {
  hooks_finish();
}

EXPORT int pthread_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attr) {
  return hook_mutex_init(mutex, attr);
}

EXPORT int pthread_cond_init(pthread_cond_t *cond, const pthread_condattr_t *attr) {
  return hook_cond_init(cond, attr, CALLER);
}

EXPORT int pthread_cond_destroy(pthread_cond_t *cond) {
  return hook_cond_destroy(cond);
}

EXPORT int pthread_cond_signal(pthread_cond_t *cond) {
  return hook_cond_signal(cond, CALLER);
}

/* A GIL never broadcasts. But a caller that names no version must get one kind of condition
 * variable from all six functions. */
EXPORT int pthread_cond_broadcast(pthread_cond_t *cond) {
  return libc()->cond_broadcast(cond);
}

EXPORT int pthread_cond_wait(pthread_cond_t *cond, pthread_mutex_t *mutex) {
  return hook_cond_wait(cond, mutex, CALLER);
}

EXPORT int pthread_cond_timedwait(pthread_cond_t *cond, pthread_mutex_t *mutex,
                                  const struct timespec *deadline) {
  return hook_cond_timedwait(cond, mutex, deadline, CALLER);
}

EXPORT int pthread_create(pthread_t *thread, const pthread_attr_t *attr, void *(*run)(void *),
                          void *arg) {
  hook_before_create(CALLER);
  return libc()->create(thread, attr, run, arg);
}

EXPORT int sem_post(sem_t *semaphore) {
  hook_before_post(semaphore);
  return libc()->post(semaphore);
}

EXPORT int sem_wait(sem_t *semaphore) {
  return hook_after_wait(semaphore, libc()->wait(semaphore));
}

EXPORT int sem_timedwait(sem_t *semaphore, const struct timespec *deadline) {
  return hook_after_wait(semaphore, libc()->timedwait(semaphore, deadline));
}

EXPORT int sem_clockwait(sem_t *semaphore, clockid_t clock, const struct timespec *deadline) {
  return hook_after_wait(semaphore, libc()->clockwait(semaphore, clock, deadline));
}

EXPORT pid_t waitpid(pid_t which, int *status, int options) {
  return hook_waitpid(which, status, options);
}

EXPORT int sched_yield(void) {
  return hook_sched_yield(CALLER);
}

EXPORT int select(int count, fd_set *readers, fd_set *writers, fd_set *others,
                  struct timeval *timeout) {
  return hook_select(count, readers, writers, others, timeout);
}

EXPORT int poll(struct pollfd *fds, nfds_t count, int timeout) {
  return hook_poll(fds, count, timeout);
}

EXPORT int ppoll(struct pollfd *fds, nfds_t count, const struct timespec *timeout,
                 const sigset_t *signals) {
  return hook_ppoll(fds, count, timeout, signals);
}

EXPORT int epoll_wait(int fd, struct epoll_event *events, int most, int timeout) {
  return hook_epoll_wait(fd, events, most, timeout);
}
