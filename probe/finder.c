/* A wrong match would harm someone else's lock, so a GIL has to pass four tests.
 *
 * 1. One thread initialises two mutexes and then two condition variables, all near each other.
 * 2. The code that does is in the same file as Py_GetVersion, and that is CPython 3.2 or later.
 * 3. From 3.7, the four lie in memory as the interpreter has them.
 * 4. The same thread then takes it: it signals the second variable, with both mutexes locked.
 *
 * After that, only calls from the interpreter's code count. A subinterpreter's GIL is freed without
 * being destroyed, so its address may come to be something else's.
 */
#include "probe/finder.h"

#include "probe/lend.h"
#include "probe/records.h"
#include "probe/settings.h"
#include "probe/symbols.h"

#include <errno.h>

#define NEAR_BYTES 4096
#define FIRST_WITH_A_STRUCT 7

static THREAD_LOCAL struct {
  struct lock_parts parts; /* the latest that this thread initialised */
  int run;                 /* how many of them are in the right order */
  struct lock_parts candidate;
  struct python python; /* the candidate's */
} seen;

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER; /* guards adding to the table */
static struct lock locks[PROCESS_LOCKS];
static struct {
  const pthread_cond_t *_Atomic cond, *_Atomic switch_cond; /* NULL if the place is free */
} keys[PROCESS_LOCKS];
static _Atomic size_t used;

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

void finder_note_cond(pthread_cond_t *cond, const pthread_condattr_t *attr, const void *caller) {
  struct lock_parts *parts = &seen.parts;
  seen.run = seen.run == 2 || seen.run == 3 ? seen.run + 1 : 0;
  parts->cond = parts->switch_cond;
  parts->switch_cond = cond;
  if (seen.run != 4 || !are_near(parts))
    return;

  int saved_errno = errno;
  parts->clock = CLOCK_REALTIME;
  if (attr)
    pthread_condattr_getclock(attr, &parts->clock);
  parts->are_static = symbols_file_at(parts->mutex, &(struct loaded_file){0});
  if (python_describe(caller, &seen.python) &&
      (seen.python.minor < FIRST_WITH_A_STRUCT || are_in_order(parts))) {
    if (python_adopt(caller))
      seen.candidate = *parts;
    else
      records_note_miss(MISSED_LOCKS);
  }
  errno = saved_errno;
}

/* Acquire: pairs with the stores in `add`, and brings the lock's fields. */
struct lock *finder_look_up(const pthread_cond_t *cond) {
  size_t count = atomic_load_explicit(&used, memory_order_acquire);
  for (size_t i = 0; i < count; i++)
    if (atomic_load_explicit(&keys[i].cond, memory_order_acquire) == cond ||
        atomic_load_explicit(&keys[i].switch_cond, memory_order_acquire) == cond)
      return &locks[i];
  return NULL;
}

static bool is_locked(pthread_mutex_t *candidate) {
  int err = pthread_mutex_trylock(candidate);
  if (err == 0)
    pthread_mutex_unlock(candidate);
  return err == EBUSY;
}

/* A place that was used before is the last choice, since a daemon thread may linger in its wait. */
static struct lock *add(const struct lock_parts *parts) {
  pthread_mutex_lock(&mutex);
  size_t i = used;
  if (i == PROCESS_LOCKS)
    for (i = 0; i < PROCESS_LOCKS && (keys[i].cond || locks[i].sleepers > 0);)
      i++;
  if (i < PROCESS_LOCKS) {
    locks[i] = (struct lock){.parts = *parts};
    lend_reset(&locks[i]);
    keys[i].switch_cond = parts->switch_cond;
    keys[i].cond = parts->cond;
    used += i == used;
  }
  pthread_mutex_unlock(&mutex);
  return i < PROCESS_LOCKS ? &locks[i] : NULL;
}

static size_t count_locks(void) {
  size_t count = 0;
  for (size_t i = 0; i < used; i++)
    count += keys[i].cond != NULL;
  return count;
}

struct lock *finder_confirm(const pthread_cond_t *cond) {
  const struct lock_parts parts = seen.candidate;
  if (cond != parts.cond && cond != parts.switch_cond)
    return NULL;
  seen.candidate = (struct lock_parts){0};
  if (cond != parts.switch_cond || !is_locked(parts.mutex) || !is_locked(parts.switch_mutex))
    return NULL;

  int saved_errno = errno;
  probe_settings_complain();
  struct lock *lock = add(&parts);
  if (lock)
    records_note_locks(&seen.python, count_locks());
  else
    records_note_miss(MISSED_LOCKS);
  errno = saved_errno;
  return lock;
}

void finder_forget(const pthread_cond_t *cond) {
  struct lock *lock = finder_look_up(cond);
  if (!lock)
    return;
  keys[lock - locks].switch_cond = NULL;
  keys[lock - locks].cond = NULL;
}

/* Most children make their GIL anew, and we find it again. Some, such as uWSGI's, keep the old. */
void finder_after_fork(void) {
  mutex = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
  for (size_t i = 0; i < used; i++)
    lend_reset(&locks[i]);
}
