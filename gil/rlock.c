/* A re-entrant lock that leans on the GIL, after Stefan Behnel's FastRLock.
 *
 * The GIL already keeps callers apart, so while one thread uses the lock, an owner and a count
 * are all there is to it. That part is inline, in the public header. The real lock comes into play
 * when a second thread arrives: it takes the real lock on the owner's behalf, releases the GIL and
 * waits for it. The owner frees it on its last release.
 *
 * Under a policy without exclusion, every first acquisition takes the real lock.
 */
#include "gil/internal.h"

#include <semaphore.h>
#include <stdlib.h>

struct convoy_rlock {
  struct convoy_rlock_head head;
  bool leans_on_gil;
  sem_t real; /* a mutex would not do: one thread takes it and another frees it */
  convoy_gil_t *gil;
  LIST_ENTRY(convoy_rlock) link;
};

int convoy_rlock_create(convoy_gil_t *gil, convoy_rlock_t **rlock) {
  convoy_rlock_t *fresh = calloc(1, sizeof *fresh);
  if (!fresh)
    return -ENOMEM;
  fresh->gil = gil;
  fresh->leans_on_gil = !gil->policy->no_exclusion;
  fresh->head.waiters = !fresh->leans_on_gil; /* closes the fast path for good */
  sem_init(&fresh->real, 0, 1);
  pthread_mutex_lock(&gil->mutex);
  LIST_INSERT_HEAD(&gil->rlocks, fresh, link);
  if (gil_stopped(gil)) /* too late for gil_rlocks_wake */
    sem_post(&fresh->real);
  pthread_mutex_unlock(&gil->mutex);
  *rlock = fresh;
  return 0;
}

void convoy_rlock_destroy(convoy_rlock_t *rlock) {
  if (!rlock)
    return;
  pthread_mutex_lock(&rlock->gil->mutex);
  LIST_REMOVE(rlock, link);
  pthread_mutex_unlock(&rlock->gil->mutex);
  sem_destroy(&rlock->real);
  free(rlock);
}

/* The extra post lets nobody in: whoever gets past the semaphore after it sees the shutdown. */
void gil_rlocks_wake(convoy_gil_t *gil) {
  convoy_rlock_t *rlock;
  pthread_mutex_lock(&gil->mutex);
  LIST_FOREACH(rlock, &gil->rlocks, link)
    sem_post(&rlock->real);
  pthread_mutex_unlock(&gil->mutex);
}

static int take_real(convoy_rlock_t *rlock, bool wait) {
  int saved_errno = errno;
  int status = sem_trywait(&rlock->real);
  while (status != 0 && wait)
    status = sem_wait(&rlock->real); /* fails only with EINTR */
  errno = saved_errno;
  if (status != 0)
    return -EBUSY;
  if (!gil_stopped(rlock->gil))
    return 0;
  sem_post(&rlock->real); /* pass the shutdown on to the next waiter */
  return -ECANCELED;
}

static int own_with_real(convoy_rlock_t *rlock, const convoy_gil_thread_t *self) {
  __atomic_store_n(&rlock->head.owner, self->head.id, __ATOMIC_RELAXED); /* see the header */
  rlock->head.count = 1;
  rlock->head.owner_has_real = 1;
  return 0;
}

static int wait_for_owner(convoy_rlock_t *rlock, convoy_gil_thread_t *self) {
  if (rlock->leans_on_gil)
    rlock->head.waiters++;
  convoy_gil_release(self);
  int err = take_real(rlock, true);
  if (err)
    return err;
  err = convoy_gil_acquire(self);
  if (err) {
    sem_post(&rlock->real);
    return err;
  }
  if (rlock->leans_on_gil)
    rlock->head.waiters--;
  return own_with_real(rlock, self);
}

/* A free real lock is taken at once, ahead of any sleeper. Otherwise a single contended moment
 * would start a convoy of its own, in which every acquisition hands over the GIL. */
int convoy_rlock_acquire_slow(convoy_rlock_t *rlock, convoy_gil_thread_t *self, int wait) {
  struct convoy_rlock_head *head = &rlock->head;
  bool owner_is_on_fast_path = rlock->leans_on_gil && head->count > 0 && !head->owner_has_real;
  if (!owner_is_on_fast_path && take_real(rlock, false) == 0)
    return own_with_real(rlock, self);
  if (!wait)
    return -EBUSY;
  if (owner_is_on_fast_path)
    head->owner_has_real = take_real(rlock, false) == 0; /* on the owner's behalf */
  return wait_for_owner(rlock, self);
}

void convoy_rlock_release_slow(convoy_rlock_t *rlock) {
  rlock->head.owner_has_real = 0;
  sem_post(&rlock->real);
}
