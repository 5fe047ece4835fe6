/* The functions that the probe stands in front of. Its own code must call them through this. */
#ifndef PROBE_HOST_LIBC_H
#define PROBE_HOST_LIBC_H

#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdbool.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <sys/wait.h>

#if !__GLIBC_PREREQ(2, 30)
int sem_clockwait(sem_t *semaphore, clockid_t clock, const struct timespec *deadline);
#endif

struct libc {
  int (*mutex_init)(pthread_mutex_t *, const pthread_mutexattr_t *);
  int (*cond_init)(pthread_cond_t *, const pthread_condattr_t *);
  int (*cond_destroy)(pthread_cond_t *);
  int (*cond_signal)(pthread_cond_t *);
  int (*cond_broadcast)(pthread_cond_t *);
  int (*cond_wait)(pthread_cond_t *, pthread_mutex_t *);
  int (*cond_timedwait)(pthread_cond_t *, pthread_mutex_t *, const struct timespec *);
  int (*create)(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
  int (*post)(sem_t *);
  int (*wait)(sem_t *);
  int (*timedwait)(sem_t *, const struct timespec *);
  int (*clockwait)(sem_t *, clockid_t, const struct timespec *);
  pid_t (*waitpid)(pid_t, int *, int);
  int (*yield)(void);
  int (*select)(int, fd_set *, fd_set *, fd_set *, struct timeval *);
  int (*poll)(struct pollfd *, nfds_t, int);
  int (*ppoll)(struct pollfd *, nfds_t, const struct timespec *, const sigset_t *);
  int (*epoll_wait)(int, struct epoll_event *, int, int);

  /* Not the next in the loader's order, as those are, but libc's own. */
  int (*read_clock)(clockid_t, struct timespec *);

  /* None is ever NULL. If this is false, some only fail with ENOSYS. */
  bool is_whole;
};

/* Works at any time: other libraries' constructors may run before ours. */
const struct libc *libc(void);

/* Before glibc 2.34 any look-up allocates, and an allocator makes its locks before it can. */
#if __GLIBC_PREREQ(2, 34)
#define libc_mutex_init(mutex, attr) libc()->mutex_init(mutex, attr)
#define libc_cond_init(cond, attr) libc()->cond_init(cond, attr)
#else
int libc_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attr);
int libc_cond_init(pthread_cond_t *cond, const pthread_condattr_t *attr);
#endif

/* A detached one, with every signal blocked, so that none meant for the program comes to it. */
static inline bool libc_start_thread(void *(*run)(void *), void *arg) {
  sigset_t all;
  sigset_t before;
  pthread_t thread;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  bool has_started = libc()->create(&thread, NULL, run, arg) == 0;
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  if (has_started)
    pthread_detach(thread);
  return has_started;
}

#endif
