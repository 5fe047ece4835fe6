#include "probe/host/libc.h"

#include "probe/host/symbols.h"

#include <dlfcn.h>
#include <errno.h>
#include <gnu/libc-version.h>
#include <stdatomic.h>
#include <string.h>
#include <time.h>

/* Only where time_t was once 32 bits wide do the 64-bit functions have names of their own. From
 * 2.40, glibc defines the first macro on every machine. */
#if defined(__USE_TIME_BITS64) && __TIMESIZE == 32
#define TIMED(name) "__" name "64", NULL
#define TIMED_COND(name) TIMED(name)
#define SELECT_NAME "__select64"
#else
#define TIMED(name) name, NULL
#define TIMED_COND(name) name, COND_VERSION
#define SELECT_NAME "select"
#endif

/* Where glibc keeps an older kind of a function too, dlsym gives that one before 2.36. A look-up
 * that fails allocates, and our caller may be an allocator, so configure has found out which. */
#ifdef HAVE_OLD_CONDITIONS
#define COND_VERSION "GLIBC_2.3.2"
#else
#define COND_VERSION NULL
#endif
#ifdef HAVE_OLD_THREADS
#define THREAD_VERSION "GLIBC_2.1"
#else
#define THREAD_VERSION NULL
#endif

#define SECOND_NS 1000000000

static struct libc functions;
static atomic_bool found;

/* These stand in for what is not there. They take no arguments, so they can be called with any. */
static int no_thread_call(void) {
  return ENOSYS;
}

static int no_system_call(void) {
  errno = ENOSYS;
  return -1;
}

/* For a glibc before 2.30. A program may ask whether there is such a function, and find ours. */
static int wait_by_real_time(sem_t *semaphore, clockid_t clock, const struct timespec *deadline) {
  struct timespec now;
  struct timespec real;
  if (clock == CLOCK_REALTIME || deadline->tv_nsec < 0 || deadline->tv_nsec >= SECOND_NS)
    return functions.timedwait(semaphore, deadline);
  if (clock_gettime(clock, &now) != 0 || clock_gettime(CLOCK_REALTIME, &real) != 0)
    return -1;
  int64_t ns = (int64_t)real.tv_nsec + (deadline->tv_nsec - now.tv_nsec + SECOND_NS);
  time_t seconds = deadline->tv_sec < now.tv_sec ? -1 : deadline->tv_sec - now.tv_sec;
  if (__builtin_add_overflow(real.tv_sec + ns / SECOND_NS - 1, seconds, &real.tv_sec))
    return functions.wait(semaphore);
  real.tv_nsec = (long)(ns % SECOND_NS);
  return functions.timedwait(semaphore, &real);
}

static bool in_one_file(const void *a, const void *b) {
  Dl_info first;
  Dl_info second;
  return dladdr(a, &first) && dladdr(b, &second) && first.dli_fbase == second.dli_fbase;
}

/* A probe that comes late is last in the loader's order, so it starts from the first. The program
 * itself is passed over: its entry may lead through the very slot that the probe takes. */
static void *first_place(const char *name) {
#ifdef PROBE_COMES_LATE
  const struct loaded_file program = symbols_program();
  return file_contains(&program, dlsym(RTLD_DEFAULT, name)) ? RTLD_NEXT : RTLD_DEFAULT;
#else
  (void)name;
  return RTLD_NEXT;
#endif
}

/* A library between us and libc, with a function of that name and no version, keeps its turn. */
static bool find(void *function, const char *name, const char *version) {
  void *from = first_place(name);
  void *next = dlsym(from, name);
  void *current = next && version ? dlvsym(from, name, version) : next;
  if (current && current != next && in_one_file(current, next))
    next = current;
  if (!current)
    dlerror();
  int (*stand_in)(void) = strstr(name, "pthread") ? no_thread_call : no_system_call;
  memcpy(function, next ? (void *)&next : (void *)&stand_in, sizeof next);
  return next != NULL;
}

/* The text of its version is a part of libc, whatever stands in front of its functions. */
static void find_own(void *function, const char *name, const char *version) {
  Dl_info info;
  struct link_map *map = NULL;
  (void)version;
  dladdr1(gnu_get_libc_version(), &info, (void **)&map, RTLD_DL_LINKMAP);
  void *own =
      map ? symbols_find(&(struct loaded_file){.base = map->l_addr, .dynamic = map->l_ld}, name)
          : NULL;
  if (own)
    memcpy(function, (void *)&own, sizeof own);
}

__attribute__((cold, noinline)) static void find_all(void) {
  int saved_errno = errno;
  bool is_whole = find(&functions.mutex_init, "pthread_mutex_init", NULL);
  is_whole &= find(&functions.cond_init, "pthread_cond_init", COND_VERSION);
  is_whole &= find(&functions.cond_destroy, "pthread_cond_destroy", COND_VERSION);
  is_whole &= find(&functions.cond_signal, "pthread_cond_signal", COND_VERSION);
  is_whole &= find(&functions.cond_broadcast, "pthread_cond_broadcast", COND_VERSION);
  is_whole &= find(&functions.cond_wait, "pthread_cond_wait", COND_VERSION);
  is_whole &= find(&functions.cond_timedwait, TIMED_COND("pthread_cond_timedwait"));
  is_whole &= find(&functions.create, "pthread_create", THREAD_VERSION);
  is_whole &= find(&functions.post, "sem_post", THREAD_VERSION);
  is_whole &= find(&functions.wait, "sem_wait", THREAD_VERSION);
  is_whole &= find(&functions.timedwait, TIMED("sem_timedwait"));
  if (!find(&functions.clockwait, TIMED("sem_clockwait")))
    functions.clockwait = wait_by_real_time;
  is_whole &= find(&functions.waitpid, "waitpid", NULL);
  is_whole &= find(&functions.yield, "sched_yield", NULL);
  is_whole &= find(&functions.select, SELECT_NAME, NULL);
  is_whole &= find(&functions.poll, "poll", NULL);
  is_whole &= find(&functions.ppoll, TIMED("ppoll"));
  is_whole &= find(&functions.epoll_wait, "epoll_wait", NULL);
  functions.read_clock = clock_gettime;
  find_own(&functions.read_clock, TIMED("clock_gettime"));
  functions.is_whole = is_whole;
  errno = saved_errno;
  /* Release: publishes the table. */
  atomic_store_explicit(&found, true, memory_order_release);
}

/* The first call comes before there is a second thread, since starting one is a call too, so the
 * loader's lock is free. Or it comes from an import, which has just had that lock. */
const struct libc *libc(void) {
  if (!atomic_load_explicit(&found, memory_order_acquire))
    find_all();
  return &functions;
}

#if !__GLIBC_PREREQ(2, 34)
int init_by_other_name(pthread_mutex_t *mutex,
                       const pthread_mutexattr_t *attr) __asm__("__pthread_mutex_init");

int libc_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attr) {
  return atomic_load_explicit(&found, memory_order_acquire) ? functions.mutex_init(mutex, attr)
                                                            : init_by_other_name(mutex, attr);
}

int libc_cond_init(pthread_cond_t *cond, const pthread_condattr_t *attr) {
  if (attr || atomic_load_explicit(&found, memory_order_acquire))
    return libc()->cond_init(cond, attr);
  *cond = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
  return 0;
}
#endif
