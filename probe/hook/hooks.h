/* What the probe does for each function that it stands in front of. `caller` is the address that
 * the call returns to. A call that is not a GIL's goes to libc unchanged. */
#ifndef PROBE_HOOK_HOOKS_H
#define PROBE_HOOK_HOOKS_H

#include "probe/count/board.h"
#include "probe/host/libc.h"

/* Before the program's main. */
void hooks_start(void);

/* In place of that, from an interpreter that is running. Returns VISIBILITY_NO_GIL_YET if it can be
 * watched. */
enum visibility hooks_start_late(void);

void hooks_finish(void);

int hook_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attr);
int hook_cond_init(pthread_cond_t *cond, const pthread_condattr_t *attr, const void *caller);
int hook_cond_destroy(pthread_cond_t *cond);
int hook_cond_signal(pthread_cond_t *cond, const void *caller);
int hook_cond_wait(pthread_cond_t *cond, pthread_mutex_t *mutex, const void *caller);
int hook_cond_timedwait(pthread_cond_t *cond, pthread_mutex_t *mutex,
                        const struct timespec *deadline, const void *caller);
void hook_before_create(const void *caller);
void hook_before_post(const sem_t *semaphore);
int hook_after_wait(const sem_t *semaphore, int result);
pid_t hook_waitpid(pid_t which, int *status, int options);
int hook_sched_yield(const void *caller);
int hook_select(int count, fd_set *readers, fd_set *writers, fd_set *others,
                struct timeval *timeout);
int hook_poll(struct pollfd *fds, nfds_t count, int timeout);
int hook_ppoll(struct pollfd *fds, nfds_t count, const struct timespec *timeout,
               const sigset_t *signals);
int hook_epoll_wait(int fd, struct epoll_event *events, int most, int timeout);

#endif
