/* A re-entrant lock that leans on the GIL, after Stefan Behnel's FastRLock.
 *
 * The GIL already keeps callers apart, so while one thread uses the lock, an owner and a count
 * are all there is to it. The real lock comes into play when a second thread arrives: it takes
 * the real lock on the owner's behalf, releases the GIL and waits for it. The owner frees it on
 * its last release.
 *
 * Under a policy without exclusion, every first acquisition takes the real lock.
 */
#include "gil/internal.h"

#include <stdlib.h>

struct convoy_rlock {
  /* Relaxed throughout: a thread only asks whether it is the owner, which only it can change. */
  _Atomic uint64_t owner;
  uint64_t count;
  unsigned waiters; /* threads that wait for the real lock, or for the GIL after it */
  bool owner_has_real;
  bool leans_on_gil;

  /* The real lock. A mutex would not do: one thread takes it and another frees it. */
  pthread_mutex_t mutex;
  pthread_cond_t freed;
  bool real_taken;

  convoy_gil_t *gil;
  LIST_ENTRY(convoy_rlock) link;
};

static bool real_take(convoy_rlock_t *rlock, bool wait) {
  pthread_mutex_lock(&rlock->mutex);
  while (wait && rlock->real_taken && !gil_stopped(rlock->gil))
    pthread_cond_wait(&rlock->freed, &rlock->mutex);
  bool taken = !rlock->real_taken;
  rlock->real_taken = true;
  pthread_mutex_unlock(&rlock->mutex);
  return taken;
}

static void real_free(convoy_rlock_t *rlock) {
  pthread_mutex_lock(&rlock->mutex);
  rlock->real_taken = false;
  pthread_cond_signal(&rlock->freed);
  pthread_mutex_unlock(&rlock->mutex);
}

int convoy_rlock_create(convoy_gil_t *gil, convoy_rlock_t **out) {
  convoy_rlock_t *rlock = calloc(1, sizeof *rlock);
  if (!rlock)
    return -ENOMEM;
  rlock->gil = gil;
  rlock->leans_on_gil = !gil->policy->no_exclusion;
  pthread_mutex_init(&rlock->mutex, NULL);
  gil_cond_init(&rlock->freed);
  pthread_mutex_lock(&gil->mutex);
  LIST_INSERT_HEAD(&gil->rlocks, rlock, link);
  pthread_mutex_unlock(&gil->mutex);
  *out = rlock;
  return 0;
}

void convoy_rlock_destroy(convoy_rlock_t *rlock) {
  if (!rlock)
    return;
  pthread_mutex_lock(&rlock->gil->mutex);
  LIST_REMOVE(rlock, link);
  pthread_mutex_unlock(&rlock->gil->mutex);
  pthread_cond_destroy(&rlock->freed);
  pthread_mutex_destroy(&rlock->mutex);
  free(rlock);
}

void gil_rlocks_wake(convoy_gil_t *gil) {
  convoy_rlock_t *rlock;
  pthread_mutex_lock(&gil->mutex);
  LIST_FOREACH(rlock, &gil->rlocks, link) {
    pthread_mutex_lock(&rlock->mutex);
    pthread_cond_broadcast(&rlock->freed);
    pthread_mutex_unlock(&rlock->mutex);
  }
  pthread_mutex_unlock(&gil->mutex);
}

static inline bool is_owner(const convoy_rlock_t *rlock, const convoy_gil_thread_t *thread) {
  return atomic_load_explicit(&rlock->owner, memory_order_relaxed) == thread->id;
}

static inline void become_owner(convoy_rlock_t *rlock, convoy_gil_thread_t *self, bool has_real) {
  atomic_store_explicit(&rlock->owner, self->id, memory_order_relaxed);
  rlock->count = 1;
  rlock->owner_has_real = has_real;
}

static inline bool take_at_once(convoy_rlock_t *rlock, convoy_gil_thread_t *self) {
  if (is_owner(rlock, self))
    rlock->count++;
  else if (rlock->leans_on_gil && rlock->count == 0 && rlock->waiters == 0)
    become_owner(rlock, self, false);
  else if (!rlock->leans_on_gil && real_take(rlock, false))
    become_owner(rlock, self, true);
  else
    return false;
  return true;
}

static __attribute__((noinline)) int wait_for_owner(convoy_rlock_t *rlock,
                                                    convoy_gil_thread_t *self) {
  if (rlock->leans_on_gil && rlock->waiters++ == 0 && !rlock->owner_has_real)
    rlock->owner_has_real = real_take(rlock, false); /* on the owner's behalf */

  convoy_gil_release(self);
  if (!real_take(rlock, true))
    return -ECANCELED;
  int err = convoy_gil_acquire(self);
  if (err) {
    real_free(rlock);
    return err;
  }

  if (rlock->leans_on_gil)
    rlock->waiters--;
  become_owner(rlock, self, true);
  return 0;
}

int convoy_rlock_acquire(convoy_rlock_t *rlock, convoy_gil_thread_t *self) {
  return take_at_once(rlock, self) ? 0 : wait_for_owner(rlock, self);
}

int convoy_rlock_try_acquire(convoy_rlock_t *rlock, convoy_gil_thread_t *self) {
  return take_at_once(rlock, self) ? 0 : -EBUSY;
}

int convoy_rlock_release(convoy_rlock_t *rlock, convoy_gil_thread_t *self) {
  if (!is_owner(rlock, self))
    return -EPERM;
  if (--rlock->count > 0)
    return 0;
  atomic_store_explicit(&rlock->owner, 0, memory_order_relaxed);
  if (rlock->owner_has_real) {
    rlock->owner_has_real = false;
    real_free(rlock);
  }
  return 0;
}

int convoy_rlock_is_owned(const convoy_rlock_t *rlock, const convoy_gil_thread_t *thread) {
  return is_owner(rlock, thread);
}
