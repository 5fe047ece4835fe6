/* Nir Aides's proposal of 2010: a scheduler after Con Kolivas's BFS.
 *
 * Each thread has a slice of one interval and a deadline on a virtual clock, which advances while
 * the lock is held. Only a spent slice is refilled, and that sets the deadline eight slices ahead.
 * A computing thread's deadline keeps moving away; an I/O thread takes ages to spend its slice,
 * so its deadline stays early.
 *
 * Next is the first waiter whose deadline has passed, or else the one with the earliest. An
 * arrival preempts a holder whose deadline is later and has not passed.
 */
#include "gil/policy/handover.h"

#define DEADLINE_SLICES 8

struct bfs_thread {
  struct handover_thread base;
  bool has_slice;
  uint64_t used;        /* of its slice */
  uint64_t refilled_at; /* on the virtual clock */
};

struct bfs_lock {
  struct handover_lock base;
  uint64_t clock;
  uint64_t running_since; /* 0 while the lock is free, or its holder is still waking up */
};

/* Worked out each time, so that it follows a new interval. */
static uint64_t deadline_of(const convoy_gil_t *gil, const struct bfs_thread *thread) {
  return thread->refilled_at + DEADLINE_SLICES * gil_interval(gil);
}

static uint64_t turn_end(convoy_gil_t *gil) {
  struct bfs_lock *lock = gil_state(gil);
  const struct bfs_thread *holder = (struct bfs_thread *)lock->base.holder;
  if (lock->running_since == 0)
    return GIL_NEVER;
  return lock->running_since - holder->used + gil_interval(gil);
}

static void refill_if_spent(convoy_gil_thread_t *self) {
  struct bfs_lock *lock = gil_state(self->gil);
  struct bfs_thread *me = gil_thread_state(self);
  if (!me->has_slice || me->used >= gil_interval(self->gil)) {
    me->has_slice = true;
    me->used = 0;
    me->refilled_at = lock->clock;
  }
}

static void stop_running(convoy_gil_thread_t *self) {
  struct bfs_lock *lock = gil_state(self->gil);
  struct bfs_thread *me = gil_thread_state(self);
  uint64_t held = gil_now() - lock->running_since;
  lock->running_since = 0;
  lock->clock += held;
  me->used += held;
}

static struct bfs_thread *pick(convoy_gil_t *gil) {
  struct bfs_lock *lock = gil_state(gil);
  struct bfs_thread *earliest = NULL;
  struct handover_thread *entry;
  TAILQ_FOREACH(entry, &lock->base.queue, link) {
    struct bfs_thread *waiter = (struct bfs_thread *)entry;
    if (deadline_of(gil, waiter) <= lock->clock)
      return waiter;
    if (!earliest || waiter->refilled_at < earliest->refilled_at)
      earliest = waiter;
  }
  return earliest;
}

static int take(convoy_gil_thread_t *self) {
  struct bfs_lock *lock = gil_state(self->gil);
  int err = handover_take(self, turn_end);
  if (err == 0) {
    lock->running_since = gil_now();
    handover_retime(self->gil);
  }
  return err;
}

static int bfs_acquire(convoy_gil_thread_t *self) {
  struct bfs_lock *lock = gil_state(self->gil);
  const struct bfs_thread *me = gil_thread_state(self);

  pthread_mutex_lock(&lock->base.mutex);
  refill_if_spent(self);
  const struct bfs_thread *holder = (struct bfs_thread *)lock->base.holder;
  if (holder && holder->refilled_at > me->refilled_at &&
      deadline_of(self->gil, holder) > lock->clock) {
    gil_wait_begin(self);
    gil_request_drop(self);
  }
  int err = take(self);
  pthread_mutex_unlock(&lock->base.mutex);
  return err;
}

static void bfs_release(convoy_gil_thread_t *self) {
  struct bfs_lock *lock = gil_state(self->gil);
  pthread_mutex_lock(&lock->base.mutex);
  stop_running(self);
  handover_give(self->gil, (struct handover_thread *)pick(self->gil));
  pthread_mutex_unlock(&lock->base.mutex);
}

static int bfs_yield(convoy_gil_thread_t *self) {
  struct bfs_lock *lock = gil_state(self->gil);
  pthread_mutex_lock(&lock->base.mutex);
  stop_running(self);
  refill_if_spent(self);
  handover_give(self->gil, (struct handover_thread *)pick(self->gil));
  int err = take(self);
  pthread_mutex_unlock(&lock->base.mutex);
  return err;
}

const struct gil_policy gil_bfs = {
    .name = "bfs",
    .summary = "Aides, 2010: slices and virtual deadlines, the earliest first",
    .uses = CONVOY_GIL_USES_INTERVAL,
    .lock_size = sizeof(struct bfs_lock),
    .thread_size = sizeof(struct bfs_thread),
    .init = handover_init,
    .destroy = handover_destroy,
    .acquire = bfs_acquire,
    .release = bfs_release,
    .yield = bfs_yield,
    .wake_all = handover_wake_all,
};
