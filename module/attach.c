/* A preloaded probe stands in front of libc for the whole process. This one takes the slots through
 * which the interpreter's own file calls the same functions, and then finds the GIL by its use.
 *
 * Threads that were waiting need nothing. Every signal still goes to libc until the GIL is found,
 * and each of them comes round to a hook within an interval. The slots are never given back, and
 * the library is never unloaded: with no orders, the hooks only pass their calls on.
 */
#include "module/attach.h"

#include "diagnosis/diagnosis.h"
#include "module/slots.h"
#include "probe/hook/finder.h"
#include "probe/hook/hooks.h"
#include "probe/host/libc.h"
#include "probe/host/plain.h"

#include <dlfcn.h>
#include <string.h>
#include <unistd.h>

#define CALLER __builtin_return_address(0)
#define FIRST_MINOR 8

static int on_cond_init(pthread_cond_t *cond, const pthread_condattr_t *attr) {
  return hook_cond_init(cond, attr, CALLER);
}

static int on_cond_signal(pthread_cond_t *cond) {
  return hook_cond_signal(cond, CALLER);
}

static int on_cond_wait(pthread_cond_t *cond, pthread_mutex_t *mutex) {
  return hook_cond_wait(cond, mutex, CALLER);
}

static int on_cond_timedwait(pthread_cond_t *cond, pthread_mutex_t *mutex,
                             const struct timespec *deadline) {
  return hook_cond_timedwait(cond, mutex, deadline, CALLER);
}

static int on_post(sem_t *semaphore) {
  hook_before_post(semaphore);
  return libc()->post(semaphore);
}

static int on_wait(sem_t *semaphore) {
  return hook_after_wait(semaphore, libc()->wait(semaphore));
}

static int on_timedwait(sem_t *semaphore, const struct timespec *deadline) {
  return hook_after_wait(semaphore, libc()->timedwait(semaphore, deadline));
}

static int on_clockwait(sem_t *semaphore, clockid_t clock, const struct timespec *deadline) {
  return hook_after_wait(semaphore, libc()->clockwait(semaphore, clock, deadline));
}

static int on_sched_yield(void) {
  return hook_sched_yield(CALLER);
}

#define TO(function) (void (*)(void))(function)

/* The signal is last, since it is what finds a GIL. */
static const struct redirection redirections[] = {
    {"pthread_mutex_init", TO(hook_mutex_init), true},
    {"pthread_cond_init", TO(on_cond_init), true},
    {"pthread_cond_destroy", TO(hook_cond_destroy), false},
    {"pthread_cond_wait", TO(on_cond_wait), true},
    {"pthread_cond_timedwait", TO(on_cond_timedwait), true},
    {"sem_post", TO(on_post), false},
    {"sem_wait", TO(on_wait), false},
    {"sem_timedwait", TO(on_timedwait), false},
    {"sem_clockwait", TO(on_clockwait), false},
    {"waitpid", TO(hook_waitpid), false},
    {"pthread_cond_signal", TO(on_cond_signal), true},
    {0},
};

/* For the interpreter, and for its module `select` where that is a file of its own. */
static const struct redirection yields[] = {
    {"sched_yield", TO(on_sched_yield), false},
    {"select", TO(hook_select), false},
    {"poll", TO(hook_poll), false},
    {"ppoll", TO(hook_ppoll), false},
    {"epoll_wait", TO(hook_epoll_wait), false},
    {0},
};

/* The outcome is written before `is_settled`. */
static const struct probe_api *found;
static const char *obstacle;
static void *(*save_thread)(void);
static void (*restore_thread)(void *);
static atomic_bool is_settled;
static _Atomic pid_t settler;

static bool has_older_probe(void) {
  Dl_info file;
  const void *function = symbols_look_up("pthread_cond_signal");
  return function && dladdr(function, &file) && file.dli_fname &&
         strstr(file.dli_fname, "convoy-probe");
}

static int find_select_module(struct dl_phdr_info *info, size_t size, void *file) {
  const char *name = strrchr(info->dlpi_name, '/');
  (void)size;
  if (!name || strncmp(name, "/select.", 8) != 0)
    return false;
  *(struct loaded_file *)file = symbols_file_of(info);
  return true;
}

/* The package has imported that module. */
static void redirect_yields(void) {
  struct loaded_file select_module = {0};
  slots_redirect(&adopted_python.file, yields);
  dl_iterate_phdr(find_select_module, &select_module);
  if (select_module.size > 0)
    slots_redirect(&select_module, yields);
}

static const char *bring_own_probe(void) {
  if (has_older_probe())
    return "the probe in LD_PRELOAD is of an older release of Convoy";
  enum visibility visibility = hooks_start_late();
  if (visibility != VISIBILITY_NO_GIL_YET)
    return visibility_reason(visibility);
  if (adopted_python.minor < FIRST_MINOR)
    return "it needs CPython 3.8 or later";
  if (!slots_redirect(&adopted_python.file, redirections))
    return "the interpreter's calls to libc cannot be redirected; preload the probe instead";
  redirect_yields();
  finder_seek_running();
  return NULL;
}

static bool load(void *pointer, const char *name) {
  void *symbol = symbols_look_up(name);
  memcpy(pointer, (void *)&symbol, sizeof symbol);
  return symbol != NULL;
}

static void settle(void) {
  const struct probe_api *const *first = (const void *)symbols_look_up(PROBE_API_NAME);
  const struct probe_api *api = first ? *first : &probe_api;
  gil_read_clock = libc()->read_clock; /* the board's times are of that, whichever probe it is */
  if (!load((void *)&save_thread, "PyEval_SaveThread") ||
      !load((void *)&restore_thread, "PyEval_RestoreThread"))
    obstacle = visibility_reason(VISIBILITY_UNKNOWN_FILE);
  else if (api->layout != FAMILY_LAYOUT)
    obstacle = "the probe that is already loaded is of another release of Convoy";
  else if (api == &probe_api)
    obstacle = bring_own_probe();
  found = obstacle ? NULL : api;
}

/* Only without a GIL can two threads be here, or one fork meanwhile. The first never waits for the
 * second. */
static bool settle_once(void) {
  pid_t first = 0;
  if (!is_settled && atomic_compare_exchange_strong(&settler, &first, getpid())) {
    settle();
    is_settled = true;
  }
  while (!is_settled && first == getpid())
    plain_sleep(100000);
  return is_settled;
}

void attach_cycle_gil(void) {
  restore_thread(save_thread());
}

/* A free-threaded build may use no GIL for now. The probe finds it if it is turned on. */
static enum visibility look_for_gil(void) {
  if (found->visibility() == VISIBILITY_NO_GIL_YET && found == &probe_api)
    attach_cycle_gil();
  enum visibility visibility = found->visibility();
  if (visibility != VISIBILITY_NO_GIL_YET)
    return visibility;
  return found == &probe_api && adopted_python.is_free_threaded ? VISIBILITY_WATCHED
                                                                : VISIBILITY_UNKNOWN_GIL;
}

const struct probe_api *attach(const char **reason) {
  *reason = settle_once() ? obstacle : "the process was forked while the probe was coming in";
  if (*reason)
    return NULL;
  slots_mend();
  *reason = visibility_reason(look_for_gil());
  return *reason ? NULL : found;
}
