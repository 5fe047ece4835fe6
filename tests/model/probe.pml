/* CPython's take_gil and drop_gil with the probe's "lend" inside them: probe/lend*.c. Three threads
 * use the lock in any order, and one of them may be ended as it times out, as a daemon is at exit.
 *
 * Whatever depends on the clock is a free choice here: who is next, whether the holder is due,
 * whether to borrow, keep or step aside, when a spin runs out, when "lend" is active and when idle.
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
#define NO_LOAN 0
#define ASKED 1
#define GRANTED 2
#define TAKEN 3
#define RETURNED 4
byte loan, borrower = NOBODY, lender = NOBODY, heir = NOBODY, keeper = NOBODY;
byte line, called, watching;
bool is_active, asked;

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
inline call_in() { loan = NO_LOAN; borrower = NOBODY; lender = NOBODY }

/* ---- lend_queue.c ---- */

/* Entered with the mutex, and `one` the set to call; returns with the mutex and out of the line. */
inline doze() {
  atomic {
    heir = (heir == _pid && one == 0 -> NOBODY : heir);
    SET(line, ME);
    SET(called, one);
    one = 0;
    if
#ifdef BROKEN_WATCH_NOT_TAKEN_UP
    :: skip
#else
    :: keeper == NOBODY || watching
#endif
    :: !watching -> watching = ME /* a second watcher could only help */
    fi;
    mutex = false
  }
  atomic {
    (called & ME) || locked || let_down || ((watching & ME) && keeper != NOBODY) ->
    timed_out = !(called & ME)
  }
  atomic {
    lock(mutex);
    timed_out = timed_out && locked;
    if
    :: keeper != NOBODY && (watching & ME) -> /* the keeper has stayed away */
      keeper = NOBODY; call_in(); pick(line); heir = one; SET(called, BIT(one)); one = 0
    :: skip
    fi;
    CLEAR(called, ME);
#ifndef BROKEN_STAYS_IN_LINE
    CLEAR(line, ME);
#endif
    was_needed = heir == _pid || (watching & ME) || keeper != NOBODY;
    CLEAR(watching, ME);
    heir = (heir == _pid -> NOBODY : heir)
  }
}

/* It may sleep again rather than take a lock that another keeps. */
inline sleep_in_line(to_call) {
  one = to_call;
  do
  :: doze();
    if
    :: keeper != NOBODY -> timed_out = false; was_needed = false
    :: break
    fi
  od
}

inline name_heir() {
  pick(line);
  heir = one;
  if
#ifdef BROKEN_SWITCH_TAKEN_FOR_GRANTED
  :: one != NOBODY && asked -> steps_aside = true
#else
  :: one != NOBODY && asked && will_switch -> steps_aside = true
#endif
#ifdef BROKEN_HEIR_NOT_CALLED
  :: skip
#else
  :: SET(called, BIT(one) & line)
#endif
  fi;
  one = 0
}

/* ---- The four hooks ---- */

inline hook_wait() {
  if
  :: atomic { has_asked -> has_asked = false; mutex = false } /* it spins, for any length of time */
    lock(mutex)
  :: atomic { !has_asked && !is_active -> SET(on_cond, ME); mutex = false }
    atomic { !(on_cond & ME) || locked || let_down -> timed_out = (on_cond & ME) != 0; CLEAR(on_cond, ME) }
    atomic { lock(mutex); timed_out = timed_out && locked }
  :: atomic { !has_asked && is_active && is_new && !asked && loan == NO_LOAN ->
      loan = ASKED; borrower = _pid; lender = last_holder; has_asked = true; timed_out = true
    }
  :: atomic { !has_asked && is_active && !asked -> call_in(); timed_out = true } /* the holder is due */
  :: atomic { !has_asked && is_active ->
#ifndef BROKEN_LOAN_NOT_CALLED_IN
      if
      :: !has_joined -> call_in()
      :: else
      fi;
#endif
      has_joined = true
    }
    sleep_in_line(0)
  fi
}

inline hook_taken() {
  if
  :: keeper == _pid /* it signals nothing */
  :: else ->
    if
    :: loan == GRANTED && borrower == _pid -> loan = TAKEN
    :: else -> call_in()
    fi;
    if
    :: !is_active -> is_active = true;
#ifndef BROKEN_OUTSIDERS_LEFT_ASLEEP
      on_cond = 0
#endif
    :: skip
    fi;
    asked = false;
    signal(on_switch_cond)
  fi;
  keeper = NOBODY
}

inline keep() {
  keeper = _pid;
#ifndef BROKEN_KEEP_UNWATCHED
  if
  :: loan != TAKEN && !watching -> pick(line); SET(called, BIT(one) & line); one = 0
  :: else
  fi
#endif
}

inline hook_released() {
  if
  :: !is_active -> signal(on_cond)
  :: is_active && !asked -> keep()
  :: loan == TAKEN -> loan = RETURNED
  :: loan == ASKED && will_switch -> loan = GRANTED; has_lent = true
  :: is_active && (loan == NO_LOAN || (loan == ASKED && !will_switch)) ->
    call_in();
    name_heir();
    if
    :: skip
    :: is_active = false; heir = NOBODY;
#ifndef BROKEN_IDLE_WAKES_NOBODY
      called = line
#endif
    fi
  fi
}

inline step_aside(is_needed) {
  lock(mutex);
  if
  :: is_active && is_needed ->
    call_in();
    sleep_in_line((BIT(heir) & line));
    timed_out = false
  :: else
  fi;
  mutex = false;
  lock(switch_mutex)
}

/* With switch_mutex. Its own limit on the wait fires only if the asker may be gone. */
inline hook_switch() {
  if
  :: atomic { steps_aside -> switch_mutex = false }
    step_aside(heir != NOBODY)
  :: atomic { has_lent -> switch_mutex = false } /* it spins */
    if
    :: lock(switch_mutex) /* the loan ended in time */
    :: step_aside(loan == TAKEN)
    fi
  :: else
  fi;
  if
  :: steps_aside -> steps_aside = false
  :: else ->
    if
#ifdef BROKEN_SWITCH_NOT_RECHECKED
    :: true ->
#else
    :: last_holder == _pid ->
#endif
      atomic { SET(on_switch_cond, ME); switch_mutex = false }
#ifdef BROKEN_SWITCH_UNBOUNDED
      !(on_switch_cond & ME);
#else
      atomic { !(on_switch_cond & ME) || let_down -> CLEAR(on_switch_cond, ME) }
#endif
      lock(switch_mutex)
    :: else
    fi
  fi
}

/* ---- The interpreter ---- */

inline take_gil() {
  atomic { lock(mutex); is_new = true }
  do
  :: locked ->
    hook_wait();
    atomic {
      is_new = false;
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
      locked = locked && (has_asked || borrower != _pid); /* after its spin, come what may */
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
      has_joined = false;
      has_asked = false;
      hook_taken();
      let_down = let_down && loan != NO_LOAN;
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
  bool is_new, has_asked, has_joined, has_lent, steps_aside, was_needed, timed_out, ended, will_switch;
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
      :: has_lent = false; steps_aside = false; was_needed = false; wanting++
      :: let_down = let_down || has_lent || was_needed; break /* for I/O that never ends */
      fi
    }
  od
}
