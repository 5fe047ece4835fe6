/* CPython's take_gil and drop_gil with the protocol of "lend" inside them: probe/lend/lend.c and
 * wait.c. Three threads use the lock in any order, and one of them may be ended as it times out, as
 * a daemon is at exit.
 *
 * Whatever the scheduler or the clock decides is a free choice here: who is next, whether the holder
 * is due, whether to keep the lock, to step aside, or to wait outside the line. So is the moment at
 * which "lend" is switched on or off, starts, or goes idle. A spin is a sleep, and a consumer that
 * spares its producer is a waiter that does not ask.
 *
 * Any release may be one that deletes its thread state, and so leaves out the forced switch.
 *
 * A sleep times out only while the lock is held, or a watcher's while it is kept. So no timer covers
 * for a lost wake-up, and a computing holder lets go only when it is asked to. Either fault
 * therefore ends as a deadlock.
 * There are two exceptions, which the C code pays for with one timer each: a thread that the probe
 * counted on has left for I/O, or has been ended. Either sets `let_down`.
 *
 * Each BROKEN_ name plants a fault that the check has to find. */
#define N 3
#define NOBODY N
#define BIT(thread) (1 << (thread))
#define ME BIT(_pid)
#define SET(set, bits) set = set | (bits)
#define CLEAR(set, bits) set = set & ~(bits)

/* The interpreter's. */
bool mutex, switch_mutex, locked, drop;
byte last_holder = NOBODY;
byte on_cond, on_switch_cond; /* who sleeps there, a bit a thread */

/* The probe's. */
byte line, called, watching;
byte keeper = NOBODY;
bool is_active, asked, holder_keeps;

/* The model's. */
byte inside, wanting;
bool let_down;

inline lock(m) { atomic { !m -> m = true } }

inline pick(set) {
  if
  :: set & 1 -> one = 0
  :: set & 2 -> one = 1
  :: set & 4 -> one = 2
  :: else -> one = NOBODY
  fi
}

inline signal(sleepers) { pick(sleepers); CLEAR(sleepers, BIT(one)); one = 0 }
inline call_next() { pick(line & ~ME); SET(called, BIT(one) & line); one = 0 }

/* ---- wait.c ---- */

/* Entered with the mutex, and returns with it. */
inline sleep_once() {
  atomic {
    if
#ifndef BROKEN_NOT_PASSED_ON
    :: !locked && keeper == NOBODY -> call_next()
#endif
    :: else
    fi;
    SET(line, ME);
    if
#ifdef BROKEN_WATCH_NOT_TAKEN_UP
    :: skip
#else
    :: !holder_keeps || watching
#endif
    :: !watching -> watching = ME /* a second watcher could only help */
    fi;
    mutex = false
  }
  (called & ME) || locked || let_down || ((watching & ME) && keeper != NOBODY);
  atomic {
    lock(mutex);
    was_needed = ((called | watching) & ME) != 0;
    CLEAR(called, ME);
#ifndef BROKEN_STAYS_IN_LINE
    CLEAR(line, ME);
#endif
    CLEAR(watching, ME)
  }
}

#define MEANT_FOR_ANOTHER (is_active && !locked && (keeper != NOBODY || (line & ~ME)))

inline sleep_in_line() {
  do
  :: sleep_once();
    if
    :: MEANT_FOR_ANOTHER -> was_needed = false
    :: break
    fi
  od
}

/* ---- lend.c ---- */

inline stop() {
  is_active = false;
  holder_keeps = false;
#ifndef BROKEN_STOP_WAKES_NOBODY
  called = line
#endif
}

inline hook_wait() {
  if
  :: atomic { !is_active || (_pid == 1 && !has_asked) -> SET(on_cond, ME); mutex = false }
    atomic { !(on_cond & ME) || locked || let_down -> timed_out = (on_cond & ME) != 0; CLEAR(on_cond, ME) }
    lock(mutex)
  :: atomic { is_active && !asked -> timed_out = true; has_asked = true } /* the holder is due */
  :: is_active ->
    sleep_in_line();
    if
    :: timed_out = true
    :: skip
    fi
  fi
}

inline hook_taken() {
  if
  :: keeper == _pid /* in a streak, it signals nothing */
  :: holder_keeps = holder_keeps && keeper == _pid;
    if
    :: !is_active -> is_active = true; on_cond = 0
    :: is_active -> stop()
    :: skip
    fi;
    asked = false;
    signal(on_switch_cond)
  fi;
  keeper = NOBODY
}

inline hook_released() {
  if
#ifdef BROKEN_STREAK_PAST_OUTSIDER
  :: holder_keeps && !asked -> keeper = _pid
#else
  :: holder_keeps && !asked && !on_cond -> keeper = _pid /* a streak */
#endif
  :: signal(on_cond);
    if
    :: !is_active
    :: is_active && !asked ->
      keeper = _pid;
      holder_keeps = true;
#ifndef BROKEN_KEEP_UNWATCHED
      if
      :: !watching -> call_next()
      :: else
      fi
#endif
    :: is_active ->
      holder_keeps = false;
      if
#ifdef BROKEN_SWITCH_TAKEN_FOR_GRANTED
      :: asked -> steps_aside = true
#else
      :: asked && will_switch -> steps_aside = true
#endif
#ifdef BROKEN_NEXT_NOT_CALLED
      :: skip
#else
      :: call_next()
#endif
      :: stop()
      fi
    fi
  fi
}

/* With switch_mutex. Its own limit on the wait fires only if the asker may be gone. */
inline hook_switch() {
  if
  :: atomic { steps_aside -> switch_mutex = false }
    lock(mutex);
    if
    :: MEANT_FOR_ANOTHER -> sleep_in_line()
    :: atomic { !MEANT_FOR_ANOTHER || !locked -> was_needed = true } /* it is next itself */
    fi;
    mutex = false;
    lock(switch_mutex)
  :: else
  fi;
  if
  :: steps_aside -> steps_aside = false
  :: else ->
    atomic { SET(on_switch_cond, ME); switch_mutex = false }
#ifdef BROKEN_SWITCH_UNBOUNDED
    !(on_switch_cond & ME);
#else
    atomic { !(on_switch_cond & ME) || let_down -> CLEAR(on_switch_cond, ME) }
#endif
    lock(switch_mutex)
  fi
}

/* ---- The interpreter ---- */

inline take_gil() {
  lock(mutex);
  do
  :: locked ->
    hook_wait();
    atomic {
      was_needed = false;
      if
      :: timed_out && locked ->
        asked = true;
        drop = true;
        if
        :: skip
        :: _pid == 0 -> ended = true; let_down = true; wanting--; mutex = false
        fi
      :: else
      fi;
#ifdef BROKEN_GRANTS_THE_LOCK
      locked = locked && (timed_out || !has_asked); /* after its answer is due, come what may */
#endif
      timed_out = false
    }
    if
    :: ended -> break
    :: else
    fi
  :: else -> break
  od;
  if
  :: !ended ->
    atomic {
      lock(switch_mutex);
      locked = true;
      last_holder = _pid;
      inside++;
      assert(inside == 1);
      wanting--;
      has_asked = false;
      hook_taken();
      let_down = let_down && holder_keeps; /* a streak still counts on its watcher */
      switch_mutex = false
    }
    atomic { drop = false; mutex = false }
  :: else
  fi
}

inline drop_gil() {
  atomic {
    lock(mutex);
    if
    :: will_switch = true
    :: asked
    fi;
    inside--;
    locked = false;
    hook_released();
    mutex = false
  }
  if
  :: atomic { drop && will_switch -> will_switch = false }
    lock(switch_mutex);
    if
    :: last_holder == _pid -> drop = false; hook_switch()
    :: else
    fi;
    switch_mutex = false
  :: atomic { !drop || !will_switch -> will_switch = false }
  fi
}

active [N] proctype thread() {
  bool has_asked, steps_aside, was_needed, timed_out, ended, will_switch;
  byte one;
  wanting++;
  do
  :: take_gil();
    if
    :: ended -> break
    :: !ended -> skip                 /* holds it briefly */
    :: !ended -> drop || wanting == 0 /* computes */
    fi;
    drop_gil();
    atomic {
      if
      :: steps_aside = false; was_needed = false; wanting++
      :: let_down = let_down || was_needed; break /* for I/O that never ends */
      fi
    }
  od
}
