/* The lock's public face: life cycle, acquire, release and the checkpoint's slow path. Who gets
 * the lock, and when, is the policy's business. */
#include "gil/account.h"

#include <stdlib.h>
#include <string.h>

#define DEFAULT_INTERVAL_NS 5000000
#define DEFAULT_TICKS 100

static void *alloc_lines(size_t size) {
  size = (size + GIL_CACHE_LINE - 1) / GIL_CACHE_LINE * GIL_CACHE_LINE;
  void *memory = aligned_alloc(GIL_CACHE_LINE, size);
  return memory ? memset(memory, 0, size) : NULL;
}

static bool interval_is_valid(uint64_t ns) {
  return ns >= CONVOY_GIL_MIN_INTERVAL_NS && ns <= CONVOY_GIL_MAX_INTERVAL_NS;
}

int convoy_gil_create(convoy_gil_t **out, const convoy_gil_options_t *options) {
  static const convoy_gil_options_t defaults;
  if (!options)
    options = &defaults;
  const struct gil_policy *policy = gil_policy_find(options->policy ? options->policy : "cpython");
  uint64_t interval = options->interval_ns ? options->interval_ns : DEFAULT_INTERVAL_NS;
  if (!policy || !interval_is_valid(interval))
    return -EINVAL;

  convoy_gil_t *gil = alloc_lines(sizeof *gil + policy->lock_size);
  if (!gil)
    return -ENOMEM;
  gil->policy = policy;
  atomic_init(&gil->interval_ns, interval);
  gil->force_switch = !(options->flags & CONVOY_GIL_NO_FORCE_SWITCH);
  gil->time_holds = (options->flags & CONVOY_GIL_TIME_HOLDS) || options->trace_events > 0;
  gil->ticks = options->ticks ? options->ticks : DEFAULT_TICKS;
  gil->trace_events = options->trace_events;
  pthread_mutex_init(&gil->mutex, NULL);
  LIST_INIT(&gil->rlocks);
  policy->init(gil);
  *out = gil;
  return 0;
}

void convoy_gil_destroy(convoy_gil_t *gil) {
  if (!gil)
    return;
  gil->policy->destroy(gil);
  pthread_mutex_destroy(&gil->mutex);
  free(gil);
}

int convoy_gil_set_interval(convoy_gil_t *gil, uint64_t interval_ns) {
  if (!interval_is_valid(interval_ns))
    return -EINVAL;
  if (atomic_exchange(&gil->interval_ns, interval_ns) != interval_ns)
    gil->policy->wake_all(gil);
  return 0;
}

uint64_t convoy_gil_interval(const convoy_gil_t *gil) {
  return gil_interval(gil);
}

int convoy_gil_set_io_share(convoy_gil_t *gil, double share) {
  return gil->policy->set_io_share ? gil->policy->set_io_share(gil, share) : -ENOTSUP;
}

int convoy_gil_attach(convoy_gil_t *gil, convoy_gil_thread_t **out) {
  convoy_gil_thread_t *thread = alloc_lines(sizeof *thread + gil->policy->thread_size);
  if (!thread)
    return -ENOMEM;
  if (gil->trace_events > 0 && gil_trace_init(thread, gil->trace_events) < 0) {
    free(thread);
    return -ENOMEM;
  }
  thread->head.breaker = (const unsigned *)&gil->breaker;
  thread->gil = gil;
  thread->policy = gil->policy;
  thread->time_holds = gil->time_holds;
  pthread_mutex_lock(&gil->mutex);
  thread->head.id = ++gil->next_id;
  pthread_mutex_unlock(&gil->mutex);
  *out = thread;
  return 0;
}

void convoy_gil_detach(convoy_gil_thread_t *thread) {
  if (!thread)
    return;
  free((void *)thread->trace.words);
  free(thread);
}

/* For assertions. Relaxed, so as to hide no race from a sanitizer. */
static inline bool passes(convoy_gil_t *gil, const convoy_gil_thread_t *from,
                          const convoy_gil_thread_t *to) {
  return gil->policy->no_exclusion ||
         atomic_exchange_explicit(&gil->inside, to, memory_order_relaxed) == from;
}

static inline int finish_acquire(convoy_gil_thread_t *self, int err) {
  gil_assert(err == 0 ? passes(self->gil, NULL, self) : gil_stopped(self->gil));
  gil_counter_add(&self->ledger.acquisitions, err == 0);
  if (self->time_holds || gil_counter_get(&self->ledger.wait_since) != 0)
    gil_account_acquire(self, err == 0);
  return err;
}

int convoy_gil_acquire(convoy_gil_thread_t *self) {
  if (gil_stopped(self->gil))
    return -ECANCELED;
  int saved_errno = errno;
  int err = finish_acquire(self, self->policy->acquire(self));
  errno = saved_errno;
  return err;
}

void convoy_gil_release(convoy_gil_thread_t *self) {
  gil_assert(passes(self->gil, self, NULL));
  int saved_errno = errno;
  if (self->time_holds)
    gil_account_release(self);
  self->released_by = __builtin_return_address(0);
  self->policy->release(self);
  errno = saved_errno;
}

int convoy_gil_checkpoint_slow(convoy_gil_thread_t *self) {
  convoy_gil_t *gil = self->gil;
  const struct gil_policy *policy = self->policy;
  /* Acquire: whoever sees GIL_STOP also sees `stopped`, and fails its next acquire. */
  unsigned bits = atomic_load_explicit(&gil->breaker, memory_order_acquire);
  if (bits & GIL_STOP) {
    convoy_gil_release(self);
    return -ECANCELED;
  }
  if (bits & (GIL_CALLS | GIL_SIGNALS))
    gil_run_pending(gil);
  if (!(bits & (unsigned)GIL_YIELD_BITS) || (policy->must_yield && !policy->must_yield(self)))
    return 0;

  int saved_errno = errno;
  gil_assert(passes(gil, self, NULL));
  gil_account_yield(self);
  int err = finish_acquire(self, policy->yield(self));
  errno = saved_errno;
  return err;
}
