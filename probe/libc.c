#include "probe/libc.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <string.h>

#ifdef __USE_TIME_BITS64
#define TIMED(name) "__" name "64"
#else
#define TIMED(name) name
#endif

static struct libc functions;
static atomic_bool found;

static bool in_one_file(const void *a, const void *b) {
  Dl_info first;
  Dl_info second;
  return dladdr(a, &first) && dladdr(b, &second) && first.dli_fbase == second.dli_fbase;
}

static void find(void *function, const char *name) {
  void *next = dlsym(RTLD_NEXT, name);
#ifdef __x86_64__
  /* Before 2.36, glibc gives the older of its two kinds of condition variable. */
  void *current = strstr(name, "cond") ? dlvsym(RTLD_NEXT, name, "GLIBC_2.3.2") : NULL;
  if (current && current != next && in_one_file(current, next))
    next = current;
#endif
  memcpy(function, &next, sizeof next);
}

static void find_all(void) {
  int saved_errno = errno;
  find(&functions.mutex_init, "pthread_mutex_init");
  find(&functions.cond_init, "pthread_cond_init");
  find(&functions.cond_destroy, "pthread_cond_destroy");
  find(&functions.cond_signal, "pthread_cond_signal");
  find(&functions.cond_broadcast, "pthread_cond_broadcast");
  find(&functions.cond_wait, "pthread_cond_wait");
  find(&functions.cond_timedwait, TIMED("pthread_cond_timedwait"));
  find(&functions.create, "pthread_create");
  find(&functions.post, "sem_post");
  find(&functions.wait, "sem_wait");
  find(&functions.timedwait, TIMED("sem_timedwait"));
  find(&functions.clockwait, TIMED("sem_clockwait"));
  errno = saved_errno;
  /* Release: publishes the table. */
  atomic_store_explicit(&found, true, memory_order_release);
}

/* The first call comes before there is a second thread, since starting one is a call too. */
const struct libc *libc(void) {
  if (!atomic_load_explicit(&found, memory_order_acquire))
    find_all();
  return &functions;
}
