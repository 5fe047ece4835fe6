/* A re-entrant lock that leans on the GIL, after Stefan Behnel's FastRLock.
 *
 * The GIL already keeps callers apart, so while one thread uses the lock, an owner and a count
 * are all there is to it. That part is inline, in the public header. The real lock comes into play
 * when a second thread arrives: it takes the real lock on the owner's behalf, releases the GIL and
 * waits for it. The owner frees it on its last release.
 *
 * Only that one thread, the heir, waits for the real lock. Later ones sleep at a gate, and need the
 * GIL again before they can be the heir. If they all queued for the real lock, each release would
 * hand it to a thread without the GIL, and each acquisition would cost a switch: a convoy of its
 * own, which lasts as long as the threads do.
 *
 * Under a policy without exclusion, every first acquisition takes the real lock.
 */
#include "gil/internal.h"

#include <stdlib.h>

struct convoy_rlock {
  struct convoy_rlock_head head;
  bool leans_on_gil;
  sem_t real; /* a mutex would not do: one thread takes it and another frees it */
  sem_t gate;
  unsigned at_gate; /* sleepers not yet let through; guarded by the GIL */
  convoy_gil_t *gil;
  LIST_ENTRY(convoy_rlock) link;
};

/* The extra posts let nobody in: whoever gets past a semaphore after them sees the shutdown. */
static void wake(convoy_rlock_t *rlock) {
  sem_post(&rlock->real);
  sem_post(&rlock->gate);
}

int convoy_rlock_create(convoy_gil_t *gil, convoy_rlock_t **rlock) {
  convoy_rlock_t *fresh = calloc(1, sizeof *fresh);
  if (!fresh)
    return -ENOMEM;
  fresh->gil = gil;
  fresh->leans_on_gil = !gil->policy->no_exclusion;
  fresh->head.has_heir = !fresh->leans_on_gil; /* closes the fast path for good */
  sem_init(&fresh->real, 0, 1);
  sem_init(&fresh->gate, 0, 0);
  pthread_mutex_lock(&gil->mutex);
  LIST_INSERT_HEAD(&gil->rlocks, fresh, link);
  if (gil_stopped(gil)) /* too late for gil_rlocks_wake */
    wake(fresh);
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
  sem_destroy(&rlock->gate);
  sem_destroy(&rlock->real);
  free(rlock);
}

void gil_rlocks_wake(convoy_gil_t *gil) {
  convoy_rlock_t *rlock;
  pthread_mutex_lock(&gil->mutex);
  LIST_FOREACH(rlock, &gil->rlocks, link)
    wake(rlock);
  pthread_mutex_unlock(&gil->mutex);
}

/* Returns 0, -EBUSY if it may not wait, or -ECANCELED. */
static int pass(convoy_rlock_t *rlock, sem_t *semaphore, bool wait) {
  int saved_errno = errno;
  bool passed = sem_trywait(semaphore) == 0;
  if (!passed && wait)
    gil_sem_wait(semaphore);
  errno = saved_errno;
  if (!passed && !wait)
    return -EBUSY;
  if (!gil_stopped(rlock->gil))
    return 0;
  sem_post(semaphore); /* pass the shutdown on to the next waiter */
  return -ECANCELED;
}

static int pass_without_gil(convoy_rlock_t *rlock, sem_t *semaphore, convoy_gil_thread_t *self) {
  convoy_gil_release(self);
  int err = pass(rlock, semaphore, true);
  return err ? err : convoy_gil_acquire(self);
}

static int own_with_real(convoy_rlock_t *rlock, const convoy_gil_thread_t *self) {
  __atomic_store_n(&rlock->head.owner, self->head.id, __ATOMIC_RELAXED); /* see the header */
  rlock->head.count = 1;
  rlock->head.owner_has_real = 1;
  return 0;
}

static int acquire_real_only(convoy_rlock_t *rlock, convoy_gil_thread_t *self, bool wait) {
  if (pass(rlock, &rlock->real, false) == 0)
    return own_with_real(rlock, self);
  int err = wait ? pass_without_gil(rlock, &rlock->real, self) : -EBUSY;
  return err ? err : own_with_real(rlock, self);
}

static int acquire_as_heir(convoy_rlock_t *rlock, convoy_gil_thread_t *self) {
  struct convoy_rlock_head *head = &rlock->head;
  if (!head->owner_has_real)
    head->owner_has_real = pass(rlock, &rlock->real, false) == 0; /* on the owner's behalf */
  head->has_heir = 1;
  int err = pass_without_gil(rlock, &rlock->real, self);
  if (err)
    return err;
  head->has_heir = 0;
  return own_with_real(rlock, self);
}

/* A thread sleeps at the gate only while there is an heir, and each thread that gets the lock here
 * lets the next one through, so none is forgotten. */
int convoy_rlock_acquire_slow(convoy_rlock_t *rlock, convoy_gil_thread_t *self, int wait) {
  if (!rlock->leans_on_gil)
    return acquire_real_only(rlock, self, wait);
  if (!wait)
    return -EBUSY;

  int err = 0;
  while (err == 0 && rlock->head.has_heir) {
    rlock->at_gate++;
    err = pass_without_gil(rlock, &rlock->gate, self);
  }
  if (err == 0 && !convoy_rlock_acquire_fast(rlock, self))
    err = acquire_as_heir(rlock, self);
  if (err == 0 && rlock->at_gate > 0) {
    rlock->at_gate--;
    sem_post(&rlock->gate);
  }
  return err;
}

void convoy_rlock_release_slow(convoy_rlock_t *rlock) {
  rlock->head.owner_has_real = 0;
  sem_post(&rlock->real);
}
