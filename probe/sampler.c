/* To the main interpreter, the sampler is a daemon thread that takes the GIL some fifty times a
 * second. It lives only while the program has threads of its own: without them nobody waits, and a
 * fork stays that of a single thread.
 *
 * It must not join an interpreter that is shutting down, so it joins while the thread that started
 * it holds the GIL and waits. It must not outlive the interpreter either, since the program may
 * start another or unload the library. So the interpreter's last act is to wait for it.
 */
#include "probe/sampler.h"

#include "probe/abi.h"
#include "probe/frames.h"
#include "probe/libc.h"
#include "probe/plain.h"
#include "probe/records.h"
#include "probe/settings.h"
#include "probe/thread.h"
#include "probe/watch.h"

#include <errno.h>
#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>

#define LONELY_SAMPLES 10 /* with one thread left, before it ends */
#define COST_FACTOR 50    /* it sleeps for at least this many times as long as a sample took */
#define NOT_TRACING (-2)  /* from PyTraceMalloc_Untrack */

/* The program waits for the sampler for a second or so at most. */
#define PATIENCE_STEPS 10000
#define PATIENCE_STEP_NS 100000

/* Under the GIL. */
static bool running;
static unsigned lonely;
static bool has_thread; /* that is neither joined nor detached */
static pthread_t thread;

static atomic_bool attached; /* `py` is loaded, and on_finalised is registered */
static atomic_bool joined;
static _Atomic unsigned dismissed; /* a futex */
static pthread_cond_t *_Atomic waits_on;
static THREAD_LOCAL jmp_buf *way_out;

static bool interpreter_is_gone(void) {
  return dismissed || !py.Py_IsInitialized();
}

/* The jump passes over nothing that needs cleaning up, but for the mutex. */
static void on_wait(const struct lock_parts *parts) {
  waits_on = parts->cond;
  joined = true;
  if (interpreter_is_gone()) {
    pthread_mutex_unlock(parts->mutex);
    longjmp(*way_out, 1);
  }
}

/* With the GIL. Returns whether to go on. */
static bool sample(void) {
  if (interpreter_is_gone())
    return false;
  size_t threads = frames_sample();
  lonely = threads > 1 ? 0 : lonely + 1;
  return lonely < LONELY_SAMPLES;
}

/* The pauses vary, so as not to fall in step with the program. */
static void sample_until_done(void) {
  unsigned seed = (unsigned)gil_now();
  int ticket = py.PyGILState_Ensure();
  joined = true;
  for (uint64_t start = gil_now(); sample(); start = gil_now()) {
    uint64_t least = COST_FACTOR * gil_least(gil_now() - start, SAMPLE_PERIOD_NS);
    uint64_t pause = SAMPLE_PERIOD_NS / 2 + (uint64_t)rand_r(&seed) % SAMPLE_PERIOD_NS;
    void *state = py.PyEval_SaveThread();
    gil_futex_wait(&dismissed, false, gil_now() + (pause > least ? pause : least));
    if (interpreter_is_gone())
      return;
    py.PyEval_RestoreThread(state);
  }
  running = false; /* with the GIL, so whoever starts a thread from now on starts a sampler too */
  py.PyGILState_Release(ticket);
}

static void *sampler_main(void *arg) {
  jmp_buf here;
  prctl(PR_SET_NAME, "convoy-where");
  this_thread.on_wait = on_wait;
  way_out = &here;
  if (setjmp(here) == 0)
    sample_until_done();
  way_out = NULL;
  return arg;
}

/* The GIL's condition variable is still whole, and its waiters may be woken at any time. */
static void on_finalised(void) {
  dismissed = true;
  gil_futex_wake(&dismissed);
  for (int step = 0; step < PATIENCE_STEPS && has_thread; step++) {
    if (waits_on)
      libc()->cond_broadcast(waits_on);
    has_thread = pthread_tryjoin_np(thread, NULL) != 0;
    if (has_thread)
      plain_sleep(PATIENCE_STEP_NS);
  }
  attached = false;
  running = has_thread; /* one that is stuck stays dismissed, and has no successor */
  dismissed = has_thread;
  waits_on = NULL;
}

/* Under tracemalloc a new thread takes the GIL before it has a state, and crashes if tracing stops
 * meanwhile. */
static bool may_start(void) {
  if (!records_want_sites() || !(attached || abi_load()) || !py.Py_IsInitialized() ||
      py.PyTraceMalloc_Untrack(0, 0) != NOT_TRACING ||
      (py.PyInterpreterState_Get && py.PyInterpreterState_GetID(py.PyInterpreterState_Get()) != 0))
    return false;
  attached = attached || py.Py_AtExit(on_finalised) == 0;
  return attached;
}

/* In a free-threaded build, one thread state more may need a larger table, and every thread has to
 * stop for that. This one could not while it waits for the sampler, so it makes the room itself. */
static void make_room_for_a_state(void) {
  void *state = py.PyThreadState_New ? py.PyThreadState_New(py.PyInterpreterState_Get()) : NULL;
  if (state) {
    py.PyThreadState_Clear(state);
    py.PyThreadState_Delete(state);
  }
}

/* With every signal blocked, so that none meant for the program comes to it. */
static bool create_thread(void) {
  sigset_t all;
  sigset_t before;
  if (has_thread)
    pthread_detach(thread);
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  has_thread = libc()->create(&thread, NULL, sampler_main, NULL) == 0;
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return has_thread;
}

void sampler_start(void) {
  int saved_errno = errno;
  if (may_start()) {
    lonely = 0;
    if (!running)
      make_room_for_a_state(); /* which may let go of the GIL */
    if (!running) {
      probe_settings.adds_requests = true;
      joined = false;
      running = create_thread();
    }
    for (int step = 0; step < PATIENCE_STEPS && running && !joined; step++)
      plain_sleep(PATIENCE_STEP_NS);
    joined = true;
  }
  errno = saved_errno;
}

void *sampler_thread_state(void) {
  return attached ? py.PyGILState_GetThisThreadState() : NULL;
}

void sampler_after_fork(void) {
  running = has_thread = false;
  waits_on = NULL;
}
