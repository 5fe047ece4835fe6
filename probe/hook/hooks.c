#include "probe/hook/hooks.h"

#include "probe/count/backlog.h"
#include "probe/count/home.h"
#include "probe/count/inside.h"
#include "probe/count/records.h"
#include "probe/hook/finder.h"
#include "probe/hook/free_threading.h"
#include "probe/hook/gils.h"
#include "probe/hook/lock.h"
#include "probe/host/host.h"
#include "probe/host/libc.h"
#include "probe/lend/wait.h"
#include "probe/lend/wakers.h"
#include "probe/orders.h"
#include "probe/settings.h"
#include "probe/thread.h"

#include <errno.h>
#include <stdlib.h>

static atomic_bool has_started, has_met_python;

/* What keeps the probe from watching any interpreter in this process, or VISIBILITY_NO_GIL_YET. */
static enum visibility obstacle;

static void after_fork(void) {
  host_after_fork();
  gils_after_fork();
  records_after_fork();
  orders_after_fork();
  backlog_after_fork();
  inside_after_fork();
  thread_after_fork();
}

/* All that asks the loader, allocates or registers is done here. */
static void prepare(bool comes_late) {
  gil_read_clock = libc()->read_clock;
  probe_settings_read(comes_late);
  symbols_prepare();
  if (!libc()->is_whole || pthread_atfork(orders_before_fork, NULL, after_fork) != 0)
    obstacle = VISIBILITY_NO_LIBC;
  else if (!thread_prepare(comes_late) && secure_getenv(BOARD_VARIABLE))
    obstacle = VISIBILITY_NO_THREAD_KEY;
}

static bool find_python(struct python *python) {
  bool is_linked = python_find_linked(python);
  if (is_linked && python->visibility == VISIBILITY_NO_GIL_YET)
    python->visibility = obstacle;
  return is_linked;
}

/* The last moment at which the probe may ask the kernel for anything: see host.h. */
static void meet_python(const struct python *python, bool has_run) {
  if (atomic_exchange(&has_met_python, true))
    return;
  host_learn(has_run);
  home_unfold();
  if (python->visibility != VISIBILITY_NO_GIL_YET || obstacle != VISIBILITY_NO_GIL_YET)
    return;
  probe_settings_fit(python);
  orders_start(python);
}

void hooks_start(void) {
  if (atomic_exchange(&has_started, true))
    return;
  int saved_errno = errno;
  struct python python;
  prepare(false);
  bool is_linked = find_python(&python);
  records_start(is_linked ? &python : NULL);
  if (is_linked)
    meet_python(&python, false);
  errno = saved_errno;
}

enum visibility hooks_start_late(void) {
  struct python python;
  has_started = true;
  prepare(true);
  find_python(&python);
  meet_python(&python, true);
  if (python.visibility == VISIBILITY_NO_GIL_YET)
    python_adopt(&python);
  return python.visibility;
}

void hooks_finish(void) {
  records_at_exit();
}

static struct lock *lock_of(const pthread_cond_t *cond, const void *caller) {
  return python_contains(caller) ? gils_look_up(cond) : NULL;
}

int hook_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attr) {
  finder_note_mutex(mutex);
  return libc_mutex_init(mutex, attr);
}

/* It is watched only if all is as the probe expects. If not, every call goes on to libc. */
static void meet_interpreter(const struct python *python, const pthread_condattr_t *attr) {
  hooks_start(); /* a library's constructor may start Python before ours has run */
  meet_python(python, true);
  enum visibility visibility =
      python->visibility != VISIBILITY_NO_GIL_YET ? python->visibility : obstacle;
  if (visibility == VISIBILITY_NO_GIL_YET)
    finder_examine(python, attr);
  else
    records_note_refusal(python, visibility);
}

int hook_cond_init(pthread_cond_t *cond, const pthread_condattr_t *attr, const void *caller) {
  int saved_errno = errno;
  struct python python;
  gils_forget(cond);
  if (finder_note_cond(cond) && python_describe(caller, &python))
    meet_interpreter(&python, attr);
  errno = saved_errno;
  return libc_cond_init(cond, attr);
}

int hook_cond_destroy(pthread_cond_t *cond) {
  struct lock *lock = gils_look_up(cond);
  if (lock) {
    gils_forget(cond);
    wait_drain(lend_of(lock));
  }
  return libc()->cond_destroy(cond);
}

APART static int follow_signal(pthread_cond_t *cond, const void *caller, uintptr_t site) {
  struct lock *lock = lock_of(cond, caller);
  if (!lock && python_contains(caller))
    lock = finder_confirm(cond);
  if (!lock)
    return libc()->cond_signal(cond);
  /* One that gives up its wait has seen the GIL off, even if it is on again by now. */
  bool is_on = !lock->parts.can_be_off ||
               (free_threading_is_on(&lock->parts) && this_thread.state != THREAD_WAITING);
  if (cond != lock->parts.cond)
    lock_taken(lock);
  else if (is_on)
    lock_released(lock, site);
  else
    lock_turned_off(lock);
  return libc()->cond_signal(cond);
}

/* For sqlite3, a nanosecond here is a percent of its speed. */
int hook_cond_signal(pthread_cond_t *cond, const void *caller) {
  /* The depth of the stack tells the interpreter's callers apart, well enough. */
  uintptr_t site = (uintptr_t)__builtin_dwarf_cfa();
  enum signal_need need = SIGNAL_NEEDS_ALL;
  if (gils_is_main_cond(cond))
    need = lock_sort_release(gils_main(), site);
  else if (gils_is_main_switch_cond(cond))
    need = lock_sort_take(gils_main());
  if (need == SIGNAL_NEEDS_NOTHING)
    return 0;
  return need == SIGNAL_NEEDS_LIBC ? libc()->cond_signal(cond) : follow_signal(cond, caller, site);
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
  if (python_contains(caller))
    inside_offer();
}

void hook_before_post(const sem_t *semaphore) {
  if (orders_may_lend())
    wakers_note_post(semaphore, this_thread.state == THREAD_HOLDING ? this_thread.id : 0);
}

int hook_after_wait(const sem_t *semaphore, int result) {
  if (orders_may_lend() && result == 0)
    wakers_note_wake(semaphore, this_thread.id);
  return result;
}

/* A child that was killed, or left by os._exit, could not give its record back. */
pid_t hook_waitpid(pid_t which, int *status, int options) {
  pid_t pid = libc()->waitpid(which, status, options);
  if (pid > 0 && status && (WIFEXITED(*status) || WIFSIGNALED(*status)))
    home_note_end((uint32_t)pid);
  return pid;
}

static void note_yield(enum yield yield) {
  if (orders_may_lend())
    lend_note_yield(yield);
}

/* A library yields as it waits for threads of its own, and then has a result to deliver. */
int hook_sched_yield(const void *caller) {
  note_yield(python_contains(caller) ? YIELD_ONLY : YIELD_BY_POLL);
  return libc()->yield();
}

/* Up to 3.10, time.sleep(0) is a select with no descriptors. */
int hook_select(int count, fd_set *readers, fd_set *writers, fd_set *others,
                struct timeval *timeout) {
  if (timeout && timeout->tv_sec == 0 && timeout->tv_usec == 0)
    note_yield(count == 0 ? YIELD_ONLY : YIELD_BY_POLL);
  return libc()->select(count, readers, writers, others, timeout);
}

int hook_poll(struct pollfd *fds, nfds_t count, int timeout) {
  if (timeout == 0)
    note_yield(count == 0 ? YIELD_ONLY : YIELD_BY_POLL);
  return libc()->poll(fds, count, timeout);
}

/* From 3.15, select.poll uses this. */
int hook_ppoll(struct pollfd *fds, nfds_t count, const struct timespec *timeout,
               const sigset_t *signals) {
  if (timeout && timeout->tv_sec == 0 && timeout->tv_nsec == 0)
    note_yield(count == 0 ? YIELD_ONLY : YIELD_BY_POLL);
  return libc()->ppoll(fds, count, timeout, signals);
}

int hook_epoll_wait(int fd, struct epoll_event *events, int most, int timeout) {
  if (timeout == 0)
    note_yield(YIELD_BY_POLL);
  return libc()->epoll_wait(fd, events, most, timeout);
}
