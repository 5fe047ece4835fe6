/* The protocol of gil/policy/cpython.c. Three threads use the lock in any order, for any length of
 * time, and a fourth may shut it down at any moment.
 *
 * A wait times out only while the lock is held, so no timer covers for a lost wake-up. A computing
 * holder lets go only when it is asked to. Either fault therefore ends as a deadlock.
 *
 * The waiters have one timer between them, or one each: see gil/policy/waiters.c.
 *
 * Each BROKEN_ name plants a fault that the check has to find. */
#define N 3
#define NOBODY N
#define EVERYONE ((1 << N) - 1)
#define ME (1 << _pid)

bool mutex, switch_mutex;
bool locked, drop, stopped;
byte last_holder = NOBODY;
byte on_freed, on_switched; /* who sleeps on each condition variable, a bit a thread */
byte saw_switch;            /* for whom switch_number has changed since they noted it */
byte inside, wanting;
byte max_timers, timers, untimed, passed, on_timer_passed;

inline lock(m) { atomic { !m -> m = true } }

inline signal(sleepers) {
  atomic {
    if
    :: sleepers & 1 -> sleepers = sleepers & ~1
    :: sleepers & 2 -> sleepers = sleepers & ~2
    :: sleepers & 4 -> sleepers = sleepers & ~4
    :: else
    fi
  }
}

inline acquire() {
  wanting++;
  lock(mutex);
  do
  :: locked && !stopped && !has_timer && timers == max_timers ->
    atomic { has_timer = true; untimed++ }
    do
    :: atomic { on_timer_passed = on_timer_passed | ME; mutex = false }
      !(on_timer_passed & ME);
      lock(mutex);
      if
      :: atomic { passed > 0 -> passed-- }; break
      :: else
      fi
    od
  :: locked && !stopped && (has_timer || timers < max_timers) ->
    atomic { timers = (has_timer -> timers : timers + 1); has_timer = true }
    atomic { saw_switch = saw_switch & ~ME; on_freed = on_freed | ME; mutex = false }
    if
    :: !(on_freed & ME) -> timed_out = false
    :: atomic { (on_freed & ME) && locked && !stopped -> on_freed = on_freed & ~ME; timed_out = true }
    fi;
    lock(mutex);
    if
    :: timed_out && locked && !(saw_switch & ME) -> drop = true
    :: else
    fi;
    timed_out = false
#ifdef BROKEN_NO_RECHECK
    ; break
#endif
  :: else -> break
  od;

  atomic {
    if
#ifndef BROKEN_KEEPS_TIMER
    :: has_timer && untimed > 0 -> untimed--; passed++; signal(on_timer_passed)
#endif
    :: else -> timers = timers - has_timer
    fi;
    has_timer = false
  }

  if
  :: stopped ->
#ifndef BROKEN_LEAVES_REQUEST
    drop = false;
#endif
    holding = false
  :: else ->
    drop = false;
    lock(switch_mutex);
    atomic {
      locked = true;
      saw_switch = (last_holder != _pid -> EVERYONE : saw_switch);
      last_holder = _pid;
      holding = true;
      inside++;
      assert(inside == 1)
    }
    signal(on_switched);
    switch_mutex = false
  fi;
  atomic { wanting--; mutex = false }
}

#ifdef BROKEN_LEAVES_REQUEST /* CPython's issue 96387 */
#define OWES_A_SWITCH (last_holder == _pid)
#else
#define OWES_A_SWITCH (last_holder == _pid && !stopped)
#endif

inline release() {
  atomic { inside--; holding = false }
  lock(mutex);
  atomic { locked = false; requested = drop }
#ifndef BROKEN_NO_SIGNAL
  signal(on_freed);
#endif
  mutex = false;
  if
  :: requested ->
    lock(switch_mutex);
    do
    :: OWES_A_SWITCH ->
      atomic { on_switched = on_switched | ME; switch_mutex = false }
      !(on_switched & ME);
      lock(switch_mutex)
    :: else -> break
    od;
    atomic { switch_mutex = false; requested = false }
  :: else
  fi
}

active [N] proctype thread() {
  bool holding, timed_out, requested, has_timer;
  max_timers > 0;
  do
  :: acquire();
    if
    :: !holding -> break
    :: holding -> skip                         /* holds it briefly */
    :: holding -> drop || stopped || wanting == 0 /* computes */
    fi;
    release()
  :: break
  od
}

active proctype shutdown() {
  if
  :: max_timers = 1
  :: max_timers = N
  fi;
  if
  :: skip /* never comes */
  :: stopped = true;
    lock(mutex);
    on_freed = 0;
    lock(switch_mutex);
    on_switched = 0;
    switch_mutex = false;
    mutex = false
  fi
}
