/* A wrong match would harm someone else's lock, so a GIL has to pass four tests.
 *
 * 1. One thread initialises two mutexes and then two condition variables, all near each other.
 * 2. The code that does is in the same file as Py_GetVersion, and that is CPython 3.2 or later.
 * 3. From 3.7, the four lie in memory as the interpreter has them.
 * 4. The same thread then takes it: it signals the second variable, with both mutexes locked. A
 *    free-threaded build is excused, since it may first take its GIL on any thread, or never.
 *
 * A probe that comes late has missed the making. It goes by a release and the take after it: one
 * thread signals two variables that lie as a GIL's do, in the interpreter's own data, and the
 * second time both mutexes and the flag are locked.
 *
 * After that, only calls from the interpreter's code count. A subinterpreter's GIL is freed without
 * being destroyed, so its address may come to be something else's.
 */
#include "probe/hook/finder.h"

#include "probe/count/records.h"
#include "probe/hook/free_threading.h"
#include "probe/hook/gils.h"

#include <errno.h>

#define NEAR_BYTES 4096
#define FIRST_WITH_A_STRUCT 7

static THREAD_LOCAL struct {
  struct lock_parts parts; /* the latest that this thread initialised */
  int run;                 /* how many of them are in the right order */
  struct lock_parts candidate;
  const pthread_cond_t *signalled; /* the latest, while a running GIL is sought */
} seen;

static atomic_bool seeks_running;

static bool is_near(const void *a, const void *b) {
  return (uintptr_t)a - (uintptr_t)b + NEAR_BYTES < (uintptr_t)2 * NEAR_BYTES;
}

static bool are_near(const struct lock_parts *parts) {
  return is_near(parts->cond, parts->mutex) && is_near(parts->cond, parts->switch_mutex) &&
         is_near(parts->cond, parts->switch_cond);
}

static bool are_in_order(const struct lock_parts *parts) {
  return (void *)(parts->cond + 1) == (void *)parts->mutex &&
         (void *)(parts->mutex + 1) == (void *)parts->switch_cond &&
         (void *)(parts->switch_cond + 1) == (void *)parts->switch_mutex;
}

void finder_note_mutex(pthread_mutex_t *new_mutex) {
  seen.run = seen.run == 1 || seen.run == 2 ? 2 : 1;
  seen.parts.mutex = seen.parts.switch_mutex;
  seen.parts.switch_mutex = new_mutex;
}

bool finder_note_cond(pthread_cond_t *cond) {
  seen.run = seen.run == 2 || seen.run == 3 ? seen.run + 1 : 0;
  seen.parts.cond = seen.parts.switch_cond;
  seen.parts.switch_cond = cond;
  return seen.run == 4 && are_near(&seen.parts);
}

static struct lock *accept_gil(const struct lock_parts *parts) {
  if (parts->are_static)
    seeks_running = false;
  struct lock *lock = gils_add(parts);
  if (lock)
    records_note_locks(&adopted_python, gils_count());
  else
    records_note_miss(MISSED_LOCKS);
  return lock;
}

/* The program may have its own copy of the library's data. */
static bool is_static(const void *address) {
  const struct loaded_file program = symbols_program();
  return python_contains(address) || file_contains(&program, address);
}

void finder_examine(const struct python *python, const pthread_condattr_t *attr) {
  struct lock_parts parts = seen.parts;
  if (python->minor >= FIRST_WITH_A_STRUCT && !are_in_order(&parts)) {
    records_note_refusal(python, VISIBILITY_UNKNOWN_GIL);
    return;
  }
  if (!python_adopt(python)) {
    records_note_miss(MISSED_LOCKS);
    return;
  }
  parts.are_static = is_static(parts.cond);
  parts.can_be_off = python->is_free_threaded;
  parts.clock = CLOCK_REALTIME;
  if (attr)
    pthread_condattr_getclock(attr, &parts.clock);
  if (parts.can_be_off && parts.are_static)
    free_threading_begin(&parts);
  if (parts.can_be_off)
    accept_gil(&parts);
  else
    seen.candidate = parts;
}

void finder_seek_running(void) {
  seeks_running = true;
}

static struct lock *find_running(pthread_cond_t *cond) {
  pthread_mutex_t *mutex = (pthread_mutex_t *)cond - 1;
  const struct lock_parts parts = {.cond = (pthread_cond_t *)mutex - 1,
                                   .mutex = mutex,
                                   .switch_cond = cond,
                                   .switch_mutex = (pthread_mutex_t *)(cond + 1),
                                   .clock = CLOCK_MONOTONIC,
                                   .are_static = true,
                                   .can_be_off = adopted_python.is_free_threaded,
                                   .was_running = true};
  bool follows_release = seen.signalled == parts.cond;
  seen.signalled = cond;
  if (!follows_release || !is_static(cond) || lock_words(&parts)->locked != 1 ||
      !mutex_is_locked(parts.mutex) || !mutex_is_locked(parts.switch_mutex))
    return NULL;
  if (parts.can_be_off)
    free_threading_begin(&parts);
  int saved_errno = errno;
  struct lock *lock = accept_gil(&parts);
  errno = saved_errno;
  return lock;
}

struct lock *finder_confirm(pthread_cond_t *cond) {
  const struct lock_parts parts = seen.candidate;
  if (cond != parts.cond && cond != parts.switch_cond)
    return seeks_running ? find_running(cond) : NULL;
  seen.candidate = (struct lock_parts){0};
  int saved_errno = errno;
  struct lock *lock = NULL;
  if (cond == parts.switch_cond && mutex_is_locked(parts.mutex) &&
      mutex_is_locked(parts.switch_mutex))
    lock = accept_gil(&parts);
  else
    records_note_refusal(&adopted_python, VISIBILITY_UNKNOWN_GIL);
  errno = saved_errno;
  return lock;
}
