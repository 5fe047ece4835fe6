/* To the main interpreter, the sampler is a daemon thread that takes the GIL for a moment: some
 * fifty times a second, and more often while threads wait. It lives only while the program has
 * threads of its own: without them nobody waits, and a fork stays that of a single thread.
 *
 * It must not join an interpreter that is shutting down, so it joins while the thread that started
 * it holds the GIL and waits. It must not outlive the interpreter either, since the program may
 * start another or unload the library. So the interpreter's last act is to wait for it.
 */
#include "probe/sampler.h"

#include "probe/abi.h"
#include "probe/backlog.h"
#include "probe/collector.h"
#include "probe/libc.h"
#include "probe/peek.h"
#include "probe/plain.h"
#include "probe/records.h"
#include "probe/samples.h"
#include "probe/settings.h"
#include "probe/sites.h"
#include "probe/thread.h"
#include "probe/watch.h"

#include <errno.h>
#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>

#define LONELY_SAMPLES 10 /* with one thread left, before it ends */
#define NOT_TRACING (-2)  /* from PyTraceMalloc_Untrack */

/* The program stands still for one part in so many of its time, however long a sample takes. A
 * short run needs its samples fast. Once it has had many, they come less and less often. */
#define COST_FACTOR 72
#define MANY_SAMPLES 1000
#define MOST_EASING 4
#define SHORTEST_PAUSE_NS 3000000
#define LONGEST_WAKING_NS 300000 /* more than this is a busy machine, and no cost of ours */
#define ALERT_NS 100000000       /* after any waiting, the pauses stay short for this long */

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

struct pace {
  unsigned seed;
  uint64_t samples;
  uint64_t cost_ns; /* of a sample, lately */
  uint64_t moment;  /* up to which the samples stand for the time */
  uint64_t sites_due_at;
  uint64_t alert_until;
  struct backlog backlog;
};

static bool interpreter_is_gone(void) {
  return dismissed || !py.Py_IsInitialized();
}

/* The jump passes over nothing that needs cleaning up, but for the mutex. */
static void on_wait(const struct lock_parts *parts) {
  waits_on = parts->cond;
  joined = true;
  if (interpreter_is_gone()) {
    peek_abandon();
    pthread_mutex_unlock(parts->mutex);
    longjmp(*way_out, 1);
  }
  samples_follow();
}

/* Pauses vary, so as not to fall in step with the program. */
static uint64_t about(struct pace *pace, uint64_t ns) {
  return ns / 2 + (uint64_t)rand_r(&pace->seed) % ns;
}

/* With the GIL. Returns whether to go on. */
static bool sample(struct pace *pace, uint64_t now) {
  if (interpreter_is_gone())
    return false;
  bool sites_are_due = now >= pace->sites_due_at;
  if (sites_are_due)
    sites_read_names();
  struct frames frames = frames_open();
  samples_write(&frames, &pace->seed);
  if (sites_are_due) {
    sites_sample(&frames);
    lonely = frames_count_threads(&frames) > 1 ? 0 : lonely + 1;
    pace->sites_due_at = now + about(pace, SAMPLE_PERIOD_NS);
  }
  frames_close(&frames);
  return lonely < LONELY_SAMPLES;
}

/* One slow sample may be chance, so the estimate grows by steps. */
static void note_cost(struct pace *pace, uint64_t work, uint64_t standstill) {
  uint64_t cost = standstill > work ? gil_least(standstill, work + LONGEST_WAKING_NS) : work;
  cost = gil_least(cost, gil_least(4 * pace->cost_ns + LONGEST_WAKING_NS, SAMPLE_PERIOD_NS));
  pace->cost_ns = (3 * pace->cost_ns + cost) / 4;
  pace->samples++;
}

static uint64_t next_pause(struct pace *pace) {
  uint64_t usual = pace->moment < pace->alert_until ? SHORTEST_PAUSE_NS : SAMPLE_PERIOD_NS;
  uint64_t easing = gil_least(1 + pace->samples / MANY_SAMPLES, MOST_EASING);
  uint64_t affordable = COST_FACTOR * easing * pace->cost_ns;
  return about(pace, affordable > usual ? affordable : usual);
}

/* Sleeps until a moment at which some thread waits, or the sites are due. */
static bool await_moment(struct pace *pace) {
  for (;;) {
    uint64_t pause = next_pause(pace);
    gil_futex_wait(&dismissed, false, pace->moment + pause);
    if (interpreter_is_gone())
      return false;
    uint64_t now = gil_now();
    uint64_t passed = now - pace->moment;
    struct backlog backlog = backlog_read(now);
    if (backlog_growth(pace->backlog, backlog) > 0)
      pace->alert_until = now + ALERT_NS;
    pace->backlog = backlog;
    pace->moment = now;
    if (now >= pace->alert_until)
      pace->sites_due_at = now;
    if (backlog.threads > 0 || now >= pace->sites_due_at) {
      samples_begin(passed > pause + SILENCE_NS ? pause : passed);
      return true;
    }
  }
}

static void sample_until_done(void) {
  struct pace pace = {.seed = (unsigned)gil_now(), .alert_until = gil_now() + ALERT_NS};
  int ticket = py.PyGILState_Ensure();
  joined = true;
  if (!interpreter_is_gone())
    collector_find(waits_on);
  for (uint64_t start = gil_now(); sample(&pace, start); start = gil_now()) {
    pace.moment = gil_now();
    uint64_t work = pace.moment - start;
    void *state = py.PyEval_SaveThread();
    peek_finish();
    if (!await_moment(&pace))
      return;
    note_cost(&pace, work, peek_standstill());
    py.PyEval_RestoreThread(state);
  }
  running = false; /* with the GIL, so whoever starts a thread from now on starts a sampler too */
  py.PyGILState_Release(ticket);
  peek_finish_last();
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
  attached = attached || (abi_make_names() && py.Py_AtExit(on_finalised) == 0);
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
      backlog_start();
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
  backlog_after_fork();
  peek_after_fork();
  running = has_thread = false;
  waits_on = NULL;
}
