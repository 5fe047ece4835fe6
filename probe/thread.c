#include "probe/thread.h"

#include "probe/records.h"
#include "probe/watch.h"

#include <errno.h>

THREAD_LOCAL struct thread this_thread;

/* A thread has room for this many keys. To set a later one, glibc allocates. */
#define KEYS_AT_HAND 32

static pthread_key_t key; /* only for its destructor */
static _Atomic uint32_t last_id;

/* A later destructor may take the GIL again. The thread then enrols again, and we come back. */
static void on_end(void *arg) {
  struct thread *me = arg;
  uint64_t now = gil_now();
  watch_abandon(me, now);
  if (me->record)
    records_end_thread(me->record, now);
  *me = (struct thread){0};
}

bool thread_prepare(void) {
  return pthread_key_create(&key, on_end) == 0 && key < KEYS_AT_HAND;
}

void thread_enrol(uint64_t now) {
  int saved_errno = errno;
  struct thread *me = &this_thread;
  while (me->id == 0)
    me->id = ++last_id;
  me->since = now;
  if (!is_sampler(me))
    me->record = records_add_thread(now, &me->ring);
  if (me->record)
    pthread_setspecific(key, me);
  errno = saved_errno;
}

void thread_after_fork(void) {
  this_thread = (struct thread){0};
}
