#include "probe/thread.h"

#include "probe/count/records.h"
#include "probe/count/rush.h"
#include "probe/count/watch.h"
#include "probe/host/host.h"

#include <errno.h>

THREAD_LOCAL struct thread this_thread;

/* A thread has room for this many keys. To set a later one, glibc allocates. */
#define KEYS_AT_HAND 32

static pthread_key_t key; /* only for its destructor */
static bool has_key;
static _Atomic uint32_t last_id;

/* A later destructor may take the GIL again. The thread then enrols again, and we come back. */
static void on_end(void *arg) {
  struct thread *me = arg;
  uint64_t now = gil_now();
  rush_forget(me);
  watch_abandon(me, now);
  if (me->kept_record)
    records_end_thread(me->kept_record, now);
  *me = (struct thread){0};
}

bool thread_prepare(bool may_allocate) {
  has_key = pthread_key_create(&key, on_end) == 0 && (may_allocate || key < KEYS_AT_HAND);
  return has_key;
}

bool thread_can_have_record(void) {
  return has_key;
}

void thread_enrol(struct thread *me, uint64_t now) {
  if (me->id != 0)
    return;
  while (me->id == 0)
    me->id = ++last_id;
  me->since = now;
}

void thread_adopt_record(struct board_thread *record) {
  struct thread *me = &this_thread;
  int saved_errno = errno;
  records_adopt(record, &me->ring);
  me->kept_record = record;
  me->tid = host_thread_id();
  pthread_setspecific(key, me);
  errno = saved_errno;
}

bool thread_open_record(uint32_t serial, uint64_t now) {
  struct thread *me = &this_thread;
  if (!me->kept_record && has_key && me->refused_under != (uint64_t)serial + 1) {
    struct board_thread *record = records_add_thread(now);
    me->refused_under = (uint64_t)serial + 1;
    if (record)
      thread_adopt_record(record);
  }
  me->record = me->kept_record;
  return me->record != NULL;
}

void thread_after_fork(void) {
  this_thread = (struct thread){0};
}
