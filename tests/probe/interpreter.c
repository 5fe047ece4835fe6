#include "tests/probe/interpreter.h"

#include "common/base.h"
#include "probe/count/segment.h"
#include "probe/hook/hooks.h"
#include "probe/host/libc.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/mman.h>

const char *interpreter_version = "3.11.0 (a stand-in)";

const char *Py_GetVersion(void) {
  return interpreter_version;
}

static _Thread_local bool has_no_state;

void *PyGILState_GetThisThreadState(void) {
  return has_no_state ? NULL : &has_no_state;
}

const void *interpreter_code(void) {
  return (const void *)Py_GetVersion;
}

/* By name, and not through dlsym, which would pass the sanitizer's own versions by. */
const struct libc *libc(void) {
  static const struct libc functions = {
      pthread_mutex_init,          pthread_cond_init, pthread_cond_destroy,   pthread_cond_signal,
      pthread_cond_broadcast,      pthread_cond_wait, pthread_cond_timedwait, pthread_create,
      .read_clock = clock_gettime, .is_whole = true};
  return &functions;
}

/* A sanitizer or an emulator may not take the real one's helper. */
bool segment_is_allowed(void) {
  return true;
}

void *segment_make(size_t size) {
  return mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
}

void interpreter_init(struct interpreter *gil, const void *code, int64_t interval) {
  pthread_condattr_t attr;
  pthread_condattr_init(&attr);
  pthread_condattr_setclock(&attr, CLOCK_MONOTONIC);
  *gil = (struct interpreter){.words.enabled = INT_MAX, .code = code, .interval = interval};
  hook_mutex_init(&gil->mutex, NULL);
  hook_mutex_init(&gil->switch_mutex, NULL);
  hook_cond_init(&gil->cond, &attr, code);
  hook_cond_init(&gil->switch_cond, &attr, code);
  pthread_condattr_destroy(&attr);
}

void interpreter_destroy(struct interpreter *gil) {
  hook_cond_destroy(&gil->cond);
  hook_cond_destroy(&gil->switch_cond);
  pthread_mutex_destroy(&gil->mutex);
  pthread_mutex_destroy(&gil->switch_mutex);
}

bool interpreter_take(struct interpreter *gil) {
  pthread_mutex_lock(&gil->mutex);
  while (gil->locked) {
    uint64_t switches = gil->switches;
    struct timespec deadline = to_timespec(clock_now() + gil->interval);
    if (hook_cond_timedwait(&gil->cond, &gil->mutex, &deadline, gil->code) == ETIMEDOUT &&
        gil->locked && gil->switches == switches)
      gil->requests += !atomic_exchange(&gil->drop_requested, true);
  }
  if (!gil->words.enabled) {
    hook_cond_signal(&gil->cond, gil->code);
    pthread_mutex_unlock(&gil->mutex);
    return false;
  }
  pthread_mutex_lock(&gil->switch_mutex);
  gil->locked = true;
  gil->takes++;
  gil->switches += atomic_exchange(&gil->last_holder, pthread_self()) != pthread_self();
  hook_cond_signal(&gil->switch_cond, gil->code);
  pthread_mutex_unlock(&gil->switch_mutex);
  gil->drop_requested = false;
  pthread_mutex_unlock(&gil->mutex);
  return true;
}

void interpreter_release(struct interpreter *gil) {
  pthread_mutex_lock(&gil->mutex);
  gil->locked = false;
  hook_cond_signal(&gil->cond, gil->code);
  pthread_mutex_unlock(&gil->mutex);
}

void interpreter_leave(struct interpreter *gil) {
  has_no_state = true;
  interpreter_release(gil);
  has_no_state = false;
}

void interpreter_force_switch(struct interpreter *gil) {
  if (!gil->drop_requested)
    return;
  pthread_mutex_lock(&gil->switch_mutex);
  if (gil->last_holder == pthread_self())
    hook_cond_wait(&gil->switch_cond, &gil->switch_mutex, gil->code);
  pthread_mutex_unlock(&gil->switch_mutex);
}

void interpreter_drop(struct interpreter *gil) {
  interpreter_release(gil);
  interpreter_force_switch(gil);
}

bool interpreter_checkpoint(struct interpreter *gil) {
  if (!gil->drop_requested)
    return false;
  interpreter_drop(gil);
  interpreter_take(gil);
  return true;
}
