/* The GIL of CPython 3.2 and later, as it looks from libc.
 *
 *   take                                      drop
 *     lock mutex                                lock mutex
 *     while locked:                             locked = false
 *       timedwait(cond)       lock_wait         signal(cond)          lock_released
 *       if it timed out, and no switch          unlock mutex
 *         came meanwhile: ask for a drop        if asked to drop, and no switch yet:
 *     locked = true                               wait(switch_cond)   lock_switch
 *     signal(switch_cond)     lock_taken
 *     unlock mutex
 *
 * The drop that deletes a thread state may leave out the forced switch. That is not only a thread's
 * last: a C library's thread gets a new state for each callback.
 *
 * A free-threaded build may turn the GIL off. Each waiter then leaves its loop, signals `cond` for
 * the next, and goes on without a take.
 *
 * From those four calls this file follows who holds the lock and who has asked for it.
 *
 * The probe never grants the lock: that stays with the interpreter's flag and mutex. At most it
 * chooses when a wait ends, and both waits may end at any time.
 */
#include "probe/hook/lock.h"

#include "probe/apply.h"
#include "probe/count/records.h"
#include "probe/count/rush.h"
#include "probe/count/watch.h"
#include "probe/hook/gils.h"
#include "probe/host/libc.h"
#include "probe/host/python.h"
#include "probe/lend/activity.h"
#include "probe/settings.h"
#include "probe/thread.h"

#include <errno.h>

#define SECOND_NS 1000000000
#define SECONDS_TO_2001 978307200
#define REREAD_INTERVAL_NS 1000000

/* A drop is followed by a take at once, unless the thread loses its CPU in between. */
#define AT_ONCE_NS 5000
#define DESCHEDULED_NS 20000000

/* Up to 3.10, a daemon thread can ask for a drop at exit and then die, and the holder waits for it
 * for ever. Where the probe makes requests more frequent, it puts a limit on that wait. */
#define LONGEST_SWITCH_NS 20000000

/* For the interpreter's own deadlines and waits, which go by whatever clock the host has. */
static struct timespec time_from_now(const struct lock *lock, uint64_t ns) {
  struct timespec time;
  clock_gettime(lock->parts.clock, &time);
  ns += (uint64_t)time.tv_nsec;
  return (struct timespec){time.tv_sec + (time_t)(ns / SECOND_NS), (long)(ns % SECOND_NS)};
}

static uint64_t time_until(const struct timespec *deadline, struct timespec now) {
  if (deadline->tv_sec < now.tv_sec)
    return 0;
  uint64_t seconds = gil_least((uint64_t)(deadline->tv_sec - now.tv_sec), UINT32_MAX);
  int64_t left = (int64_t)seconds * SECOND_NS + deadline->tv_nsec - now.tv_nsec;
  return left > 0 ? (uint64_t)left : 0;
}

/* The monotonic clock starts at boot, decades behind the other. */
static clockid_t clock_of(const struct timespec *deadline) {
  struct timespec real;
  clock_gettime(CLOCK_REALTIME, &real);
  bool is_real = deadline->tv_sec > real.tv_sec / 2 && real.tv_sec > SECONDS_TO_2001;
  return is_real ? CLOCK_REALTIME : CLOCK_MONOTONIC;
}

/* The interpreter counts whole microseconds. The deadline is a moment old, and older if the thread
 * was interrupted, so the longer of two readings is taken, unless the interval has changed. */
static uint64_t read_interval(const struct lock *lock, struct thread *me,
                              const struct timespec *deadline) {
  uint64_t left = time_until(deadline, time_from_now(lock, 0));
  uint64_t before = me->interval_sample;
  me->interval_sample = left > 0 ? (left + 999) / 1000 * 1000 : 1000;
  bool is_late = before > me->interval_sample && before - me->interval_sample < DESCHEDULED_NS;
  return is_late ? before : me->interval_sample;
}

static void follow_interval(struct lock *lock, struct thread *me, const struct timespec *deadline,
                            uint64_t now) {
  if (now - me->interval_read_at < REREAD_INTERVAL_NS && lock_interval(lock) != 0)
    return;
  me->interval_read_at = now;
  uint64_t interval = probe_settings.interval_ns;
  if (interval == 0)
    interval = read_interval(lock, me, deadline);
  uint64_t known = lock_interval(lock);
  bool is_late_reading = interval < known && interval >= known - known / 32;
  if (interval != known && !is_late_reading) {
    atomic_store_explicit(&lock->interval_ns, interval, memory_order_relaxed);
    records_note_interval(interval);
  }
}

/* The first thing once an event has read the clock. */
static void meet(struct lock *lock, struct thread *me, uintptr_t site, uint64_t now) {
  thread_enrol(me, now);
  rush_pause(lock, me, site, now);
}

/* The thread is back for the lock. Only now does it show whether it left by choice. */
static void come_back(struct thread *me, uint64_t now) {
  if (me->state == THREAD_HOLDING) { /* a subinterpreter ended, and its GIL with it */
    watch_abandon(me, now);
    me->state = THREAD_OUTSIDE;
    me->was_asked = false;
  }
  uint64_t patience = me->burst_ns >= COMPUTING_NS ? DESCHEDULED_NS : AT_ONCE_NS;
  me->was_forced = me->was_asked && now - me->since < patience;
}

static int wait_as_cpython(struct lock *lock, const struct timespec *deadline) {
  struct timespec ours;
  if (probe_settings.interval_ns != 0) {
    ours = time_from_now(lock, probe_settings.interval_ns);
    deadline = &ours;
  }
  bool is_outsider = lock->is_active;
  if (is_outsider)
    lend_of(lock)->outsiders++;
  int result = libc()->cond_timedwait(lock->parts.cond, lock->parts.mutex, deadline);
  if (is_outsider)
    lend_of(lock)->outsiders--;
  if (result == ETIMEDOUT && lock->lends)
    lock->has_timed_out = true;
  return result;
}

/* A program that sets an interval of a second or more is counting on not being interrupted. */
static bool forbids_switches(const struct lock *lock, const struct timespec *deadline) {
  return probe_settings.interval_ns == 0 &&
         time_until(deadline, time_from_now(lock, 0)) > SECOND_NS - DESCHEDULED_NS;
}

static bool is_idle(const struct lock *lock) {
  return lock->lends && !lock->is_active;
}

/* There is nothing to cure until some thread has waited. */
static bool may_start(const struct lock *lock) {
  return is_idle(lock) && lock_interval(lock) != 0;
}

/* If no other thread has had the lock meanwhile, a time-out makes the interpreter ask for a drop.
 */
static int end_wait(struct lock *lock, struct thread *me, uint32_t switches, int result) {
  gil_assert((result == 0 || result == ETIMEDOUT) && mutex_is_locked(lock->parts.mutex));
  if (result == ETIMEDOUT && lock->holder != 0 && lock->switches == switches && lock->asker == 0) {
    lock->asker = me->id;
    lock->asked_at = gil_now();
    lock->requests++;
    watch_request(me, lock->asked_at);
  } else {
    me->has_asked = false;
  }
  return result;
}

int lock_wait(struct lock *lock, const struct timespec *deadline) {
  struct thread *me = thread_self();
  uint32_t switches = lock->switches;
  if (me->has_asked) /* before all else, since the holder is coming for the mutex */
    return end_wait(lock, me, switches, lend_await_answer(lend_of(lock)));
  if (lock->parts.was_running && lock_interval(lock) == 0)
    lock->parts.clock = clock_of(deadline);
  apply_at_wait(lock, me);
  if (is_idle(lock))
    activity_note_wait();
  if (!lock_is_followed(lock) && lock_interval(lock) != 0)
    return wait_as_cpython(lock, deadline);
  if (lock->is_active)
    gil_fetch_to_write(&lock->holder);
  uint64_t now = gil_now();
  meet(lock, me, 0, now);
  follow_interval(lock, me, deadline, now);
  if (me->state != THREAD_WAITING)
    come_back(me, now);
  apply_counting(lock, me, now);
  if (lock->is_watched)
    rush_end(lock);
  watch_wait(lock, me, now);
  if (me->state != THREAD_WAITING) {
    me->state = THREAD_WAITING;
    me->since = now;
  }

  me->has_asked = lock->is_active && !forbids_switches(lock, deadline);
  int result = me->has_asked ? lend_wait(lend_of(lock), me, now) : wait_as_cpython(lock, deadline);
  return end_wait(lock, me, switches, result);
}

static inline bool take_needs_no_clock(const struct lock *lock) {
  return !orders_are_new(lock) && (!may_start(lock) || activity_skips_take());
}

static enum signal_need sort_counted_take(struct lock *lock) {
  if (!rush_has_take(lock) ||
      !(lock->is_active ? lend_resume_quickly(lend_of(lock)) : take_needs_no_clock(lock)))
    return SIGNAL_NEEDS_ALL;
  rush_take(lock);
  return SIGNAL_NEEDS_NOTHING;
}

/* Only the last holder waits in a forced switch, and a keeper or a rusher was the last holder. */
enum signal_need lock_sort_take(struct lock *lock) {
  if (lock->is_watched)
    return sort_counted_take(lock);
  if (__builtin_expect(lend_resume_quickly(lend_of(lock)), true)) {
    lock->holder = lock->last_holder;
    return SIGNAL_NEEDS_NOTHING;
  }
  struct thread *me = thread_self();
  if (lock->is_active || me->record || !take_needs_no_clock(lock))
    return SIGNAL_NEEDS_ALL;
  me->state = THREAD_OUTSIDE;
  return SIGNAL_NEEDS_LIBC;
}

void lock_taken(struct lock *lock) {
  struct thread *me = thread_self();
  apply_at_take(lock, me);
  if (may_start(lock) && activity_note_take()) {
    lend_start(lend_of(lock), gil_now());
    libc()->cond_broadcast(lock->parts.cond); /* so that those who wait there join the line */
  }
  if (!lock_is_followed(lock)) {
    me->state = THREAD_OUTSIDE; /* as far as it will remember */
    return;
  }
  if (!lock->is_active && rush_has_take(lock)) { /* only an idle "lend" had need of the clock */
    rush_take(lock);
    return;
  }
  uint64_t now = gil_now();
  meet(lock, me, 0, now);
  if (me->state != THREAD_WAITING)
    come_back(me, now);
  apply_counting(lock, me, now);
  if (lock->is_active)
    lend_taken(lend_of(lock), me, now);
  watch_take(lock, me, now);
  gil_assert(me->id != 0);
  bool was_last_holder = lock->last_holder == me->id;
  lock->switches += lock->last_holder != me->id;
  lock->holder = lock->last_holder = me->id;
  lock->asker = 0;
  if (lock->is_unheard)
    lock->is_unheard = false;
  if (!me->was_forced)
    me->burst_ns = 0;
  me->state = THREAD_HOLDING;
  me->since = now;
  if (lock->is_watched)
    rush_consider(lock, me, was_last_holder);
}

static void let_go(struct lock *lock, struct thread *me, uint64_t now, bool was_asked) {
  if (me->state == THREAD_HOLDING)
    me->burst_ns += now - me->since;
  me->was_asked = was_asked;
  me->state = THREAD_OUTSIDE;
  me->since = now;
  lock->holder = 0;
  lock->asked_at = 0;
}

static bool release_needs_no_clock(const struct lock *lock) {
  return !lock->is_active && !lock->parts.can_be_off && !lock->has_timed_out &&
         (!lock->lends || activity_skips_release());
}

static enum signal_need sort_counted_release(struct lock *lock, uintptr_t site) {
  if (!rush_has_release(lock, site) ||
      !(lock->is_active ? lend_keep_quickly(lend_of(lock), site) : release_needs_no_clock(lock)))
    return SIGNAL_NEEDS_ALL;
  rush_release(lock);
  return SIGNAL_NEEDS_NOTHING;
}

enum signal_need lock_sort_release(struct lock *lock, uintptr_t site) {
  if (lock->is_watched)
    return sort_counted_release(lock, site);
  if (__builtin_expect(lend_keep_quickly(lend_of(lock), site), true)) {
    lock->holder = 0;
    return SIGNAL_NEEDS_NOTHING;
  }
  return release_needs_no_clock(lock) ? SIGNAL_NEEDS_LIBC : SIGNAL_NEEDS_ALL;
}

void lock_released(struct lock *lock, uintptr_t site) {
  struct thread *me = thread_self();
  if (is_idle(lock))
    activity_note_release();
  if (lock->has_timed_out) { /* on one CPU, the holder may well miss its forced switch */
    lock->has_timed_out = false;
    activity_suspect();
  }
  if (!lock_is_followed(lock))
    return;
  if (!lock->is_active && rush_has_release(lock, site)) {
    rush_release(lock);
    return;
  }
  gil_fetch_to_write(&lock->holder);
  uint64_t now = gil_now();
  meet(lock, me, site, now);
  apply_at_release(lock, me);
  bool will_switch = lock->asker != 0 && adopted_python.this_thread_state();
  watch_release(lock, me, now);
  if (lock->is_active)
    lend_released(lend_of(lock), now, site, will_switch);
  let_go(lock, me, now, will_switch);
}

void lock_turned_off(struct lock *lock) {
  struct thread *me = thread_self();
  if (!lock_is_followed(lock) && me->state == THREAD_OUTSIDE)
    return;
  uint64_t now = gil_now();
  meet(lock, me, 0, now);
  apply_at_release(lock, me);
  watch_abandon(me, now);
  if (lock->is_active)
    lend_stop(lend_of(lock), now);
  let_go(lock, me, now, false);
  lock->asker = 0;
}

static int switch_as_cpython(const struct lock *lock) {
  const struct lock_parts *parts = &lock->parts;
  if (!probe_settings.adds_requests)
    return libc()->cond_wait(parts->switch_cond, parts->switch_mutex);
  struct timespec limit = time_from_now(lock, LONGEST_SWITCH_NS);
  libc()->cond_timedwait(parts->switch_cond, parts->switch_mutex, &limit);
  return 0;
}

int lock_switch(struct lock *lock) {
  struct thread *me = thread_self();
  /* Somebody asked, so somebody waited: in a call that we miss, unless that was before we came. */
  if (lock_interval(lock) == 0 && !lock->parts.was_running)
    records_note_visibility(VISIBILITY_UNKNOWN_WAITS);
  watch_switch_begin(lock, me, me->since);
  bool has_stepped_aside = lend_switch(lend_of(lock));
  int result = has_stepped_aside ? 0 : switch_as_cpython(lock);
  gil_assert(mutex_is_locked(lock->parts.switch_mutex));
  uint64_t now = gil_now();
  watch_switch_end(me, now);
  if (orders_may_lend() && !has_stepped_aside)
    activity_note_forced_switch();
  me->since = now;
  return result;
}
