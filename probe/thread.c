#include "probe/thread.h"

#include "probe/records.h"
#include "probe/settings.h"
#include "probe/watch.h"

#include <errno.h>

THREAD_LOCAL struct thread this_thread;

static pthread_once_t once = PTHREAD_ONCE_INIT;
static pthread_key_t key; /* only for its destructor */
static bool has_key;
static _Atomic uint32_t last_id;

/* A later destructor may take the GIL again. The thread then enrols again, and we come back. */
static void on_end(void *arg) {
  struct thread *me = arg;
  uint64_t now = gil_now();
  if (me->lend.steps_aside) /* see lend_queue.c */
    gil_futex_wake(me->lend.owed_wake);
  watch_abandon(me, now);
  if (me->record)
    records_end_thread(me->record, now);
  *me = (struct thread){0};
}

static void make_key(void) {
  has_key = pthread_key_create(&key, on_end) == 0;
}

void thread_enrol(uint64_t now) {
  int saved_errno = errno;
  struct thread *me = &this_thread;
  while (me->id == 0)
    me->id = ++last_id;
  me->since = now;
  if (!me->on_wait) /* the sampler is ours, and is not counted */
    me->record = records_add_thread(now, &me->ring);
  if ((me->record || probe_settings.lends) && pthread_once(&once, make_key) == 0 && has_key)
    pthread_setspecific(key, me);
  errno = saved_errno;
}

void thread_after_fork(void) {
  this_thread = (struct thread){0};
}
