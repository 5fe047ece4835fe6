/* The breaker's other duties: calls and signals that the holder runs at a checkpoint. */
#include "gil/internal.h"

#define SIGNAL_COUNT 64

int convoy_gil_post(convoy_gil_t *gil, void (*call)(void *arg), void *arg) {
  struct gil_pending *pending = &gil->pending;
  pthread_mutex_lock(&gil->mutex);
  bool full = pending->count == CONVOY_GIL_MAX_PENDING_CALLS;
  if (!full) {
    unsigned slot = (pending->first + pending->count++) % CONVOY_GIL_MAX_PENDING_CALLS;
    pending->ring[slot].call = call;
    pending->ring[slot].arg = arg;
    gil_breaker_set(gil, GIL_CALLS);
  }
  pthread_mutex_unlock(&gil->mutex);
  return full ? -EAGAIN : 0;
}

void convoy_gil_on_signal(convoy_gil_t *gil, void (*handler)(int signo, void *arg), void *arg) {
  pthread_mutex_lock(&gil->mutex);
  gil->pending.handler = handler;
  gil->pending.handler_arg = arg;
  pthread_mutex_unlock(&gil->mutex);
}

/* No mutex in a signal handler. The sender writes the set and then the bit, the holder clears the
 * bit and then empties the set, all sequentially consistent: a signal that the holder misses
 * leaves the bit set. */
int convoy_gil_signal(convoy_gil_t *gil, int signo) {
  if (signo < 1 || signo > SIGNAL_COUNT)
    return -EINVAL;
  atomic_fetch_or(&gil->pending.signals, UINT64_C(1) << (signo - 1));
  atomic_fetch_or(&gil->breaker, GIL_SIGNALS);
  return 0;
}

/* This and run_calls are entered and left with the mutex, and drop it around the user's code. */
static void run_signals(convoy_gil_t *gil) {
  void (*handler)(int, void *) = gil->pending.handler;
  void *arg = gil->pending.handler_arg;
  pthread_mutex_unlock(&gil->mutex);
  atomic_fetch_and(&gil->breaker, ~(unsigned)GIL_SIGNALS);
  uint64_t signals = atomic_exchange(&gil->pending.signals, 0);
  for (int signo = 1; handler && signo <= SIGNAL_COUNT; signo++)
    if (signals >> (signo - 1) & 1)
      handler(signo, arg);
  pthread_mutex_lock(&gil->mutex);
}

/* Runs only those already posted, so that a call which posts itself cannot hold the thread. */
static void run_calls(convoy_gil_t *gil) {
  struct gil_pending *pending = &gil->pending;
  for (unsigned left = pending->count; left > 0; left--) {
    void (*call)(void *) = pending->ring[pending->first].call;
    void *arg = pending->ring[pending->first].arg;
    pending->first = (pending->first + 1) % CONVOY_GIL_MAX_PENDING_CALLS;
    pending->count--;
    pthread_mutex_unlock(&gil->mutex);
    call(arg);
    pthread_mutex_lock(&gil->mutex);
  }
  if (pending->count == 0)
    gil_breaker_clear(gil, GIL_CALLS);
}

void gil_run_pending(convoy_gil_t *gil) {
  int saved_errno = errno;
  pthread_mutex_lock(&gil->mutex);
  if (!gil->pending.running) { /* under "none", several threads get here at once */
    gil->pending.running = true;
    run_signals(gil);
    run_calls(gil);
    gil->pending.running = false;
  }
  pthread_mutex_unlock(&gil->mutex);
  errno = saved_errno;
}
