/* To the interpreter, the sampler is a daemon thread that takes the GIL some fifty times a second.
 *
 * A thread must not join an interpreter that is shutting down. So the sampler joins while the
 * thread that started it holds the GIL and waits. It lives only while the program has threads of
 * its own: without them nobody waits, and a fork stays that of a single thread.
 */
#include "probe/sampler.h"

#include "probe/abi.h"
#include "probe/frames.h"
#include "probe/libc.h"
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
#define PATIENCE_STEPS 10000
#define PATIENCE_STEP_NS 100000

static atomic_bool running, joined, sampling, forbidden, disowned;
static _Atomic unsigned lonely;
static THREAD_LOCAL jmp_buf *way_out;

static void sleep_for(uint64_t ns) {
  nanosleep(&(struct timespec){(time_t)(ns / 1000000000), (long)(ns % 1000000000)}, NULL);
}

/* Gives up after a second or so: the program must not hang on us. */
static void await(const atomic_bool *flag, bool value) {
  for (int step = 0; step < PATIENCE_STEPS && *flag != value; step++)
    sleep_for(PATIENCE_STEP_NS);
}

static bool interpreter_is_gone(void) {
  return disowned || !py.Py_IsInitialized();
}

/* Older interpreters would leave us waiting on a lock that they may make anew. The jump passes over
 * nothing that needs cleaning up, but for the mutex. */
static void on_wait(pthread_mutex_t *mutex) {
  joined = true;
  if (interpreter_is_gone()) {
    pthread_mutex_unlock(mutex);
    longjmp(*way_out, 1);
  }
}

/* With the GIL. Returns whether to go on. */
static bool sample(void) {
  /* Sequentially consistent: sampler_forbid sets the one flag and then reads the other. */
  sampling = true;
  if (!forbidden && !interpreter_is_gone())
    lonely = frames_sample() > 1 ? 0 : lonely + 1;
  sampling = false;
  return !forbidden && lonely < LONELY_SAMPLES;
}

/* The pauses vary, so as not to fall in step with the program. */
static void sample_until_done(void) {
  unsigned seed = (unsigned)gil_now();
  int ticket = py.PyGILState_Ensure();
  for (uint64_t start = gil_now(); sample(); start = gil_now()) {
    uint64_t least = COST_FACTOR * gil_least(gil_now() - start, SAMPLE_PERIOD_NS);
    uint64_t pause = SAMPLE_PERIOD_NS / 2 + (uint64_t)rand_r(&seed) % SAMPLE_PERIOD_NS;
    void *state = py.PyEval_SaveThread();
    sleep_for(pause > least ? pause : least);
    if (interpreter_is_gone())
      return;
    py.PyEval_RestoreThread(state);
  }
  running = false; /* with the GIL, so whoever starts a thread from now on starts a sampler too */
  py.PyGILState_Release(ticket);
}

static void *sampler_main(void *arg) {
  prctl(PR_SET_NAME, "convoy-where");
  this_thread.on_wait = on_wait;
  jmp_buf here;
  way_out = &here;
  if (setjmp(here) == 0)
    sample_until_done();
  way_out = NULL;
  return arg;
}

/* With every signal blocked, so that none meant for the program comes to it. */
static bool create_thread(void) {
  pthread_t thread;
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  int err = libc()->create(&thread, NULL, sampler_main, NULL);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return err == 0 && pthread_detach(thread) == 0;
}

void sampler_start(void) {
  lonely = 0;
  if (running || forbidden)
    return;
  int saved_errno = errno;
  if (records_want_sites() && (py.none || abi_load()) && !interpreter_is_gone()) {
    probe_settings.adds_requests = true;
    joined = false;
    running = create_thread();
    if (running)
      await(&joined, true);
  }
  errno = saved_errno;
}

void sampler_forbid(void) {
  forbidden = true;
  await(&sampling, false);
}

void sampler_disown(void) {
  disowned = true;
}

void sampler_after_fork(void) {
  running = sampling = forbidden = disowned = false;
}
