/* CPython's take_gil and drop_gil with the probe's "lend" inside them: probe/lend*.c. Three threads
 * use the lock in any order, and one of them may be ended as it times out, as a daemon is at exit.
 *
 * Whatever depends on the clock is a free choice here: who is next, whether the holder is due,
 * whether to borrow or to step aside, when a spin runs out, when the lock is roused and calmed.
 *
 * Any release may be one that deletes its thread state, and so leaves out the forced switch.
 *
 * A sleep times out only while the lock is held, so no timer covers for a lost wake-up, and a
 * computing holder lets go only when it is asked to. Either fault therefore ends as a deadlock.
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
byte loan, borrower = NOBODY, lender = NOBODY, heir = NOBODY;
byte line, called;
bool roused, asked;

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

/* Entered with the mutex and in the line; returns with the mutex and out of it. */
inline doze(to_call) {
  atomic {
    heir = (heir == _pid && to_call == 0 -> NOBODY : heir);
    SET(line, ME);
    SET(called, to_call);
    mutex = false
  }
  atomic { (called & ME) || locked || let_down -> timed_out = !(called & ME) }
  atomic {
    lock(mutex);
    CLEAR(called, ME);
#ifndef BROKEN_STAYS_IN_LINE
    CLEAR(line, ME);
#endif
    was_heir = heir == _pid;
    heir = (was_heir -> NOBODY : heir)
  }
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
  :: atomic { !has_asked && !roused -> SET(on_cond, ME); mutex = false }
    atomic { !(on_cond & ME) || locked || let_down -> timed_out = (on_cond & ME) != 0; CLEAR(on_cond, ME) }
    atomic { lock(mutex); timed_out = timed_out && locked }
  :: atomic { !has_asked && roused && is_new && !asked && loan == NO_LOAN ->
      loan = ASKED; borrower = _pid; lender = last_holder; has_asked = true; timed_out = true
    }
  :: atomic { !has_asked && roused && !asked -> call_in(); timed_out = true } /* the holder is due */
  :: atomic { !has_asked && roused ->
#ifndef BROKEN_LOAN_NOT_CALLED_IN
      if
      :: !has_joined -> call_in()
      :: else
      fi;
#endif
      has_joined = true
    }
    doze(0)
  fi
}

inline hook_taken() {
  if
  :: loan == GRANTED && borrower == _pid -> loan = TAKEN
  :: else -> call_in()
  fi;
  if
  :: roused = true
  :: skip
  fi;
  asked = false
}

inline hook_released() {
  if
  :: !roused
  :: loan == TAKEN -> loan = RETURNED
  :: loan == ASKED && will_switch -> loan = GRANTED; has_lent = true
  :: roused && (loan == NO_LOAN || (loan == ASKED && !will_switch)) ->
    call_in();
    name_heir();
    if
    :: skip
    :: roused = false; heir = NOBODY;
#ifndef BROKEN_CALM_WAKES_NOBODY
      called = line
#endif
    fi
  fi;
#ifdef BROKEN_SIGNAL_SWALLOWED
  if
  :: !roused -> signal(on_cond)
  :: else
  fi
#else
  signal(on_cond)
#endif
}

/* With switch_mutex. Its own limit on the wait fires only if the asker may be gone. */
inline hook_switch() {
  if
  :: atomic { steps_aside -> steps_aside = false; switch_mutex = false }
    lock(mutex);
    if
    :: roused && heir != NOBODY ->
      call_in();
      doze(BIT(heir));
      timed_out = false
    :: else
    fi;
    mutex = false;
    lock(switch_mutex)
  :: else ->
    if
    :: has_lent -> switch_mutex = false; lock(switch_mutex) /* it spins */
    :: else
    fi;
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
      was_heir = false;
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
      signal(on_switch_cond);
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
  bool is_new, has_asked, has_joined, has_lent, steps_aside, was_heir, timed_out, ended, will_switch;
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
      :: has_lent = false; steps_aside = false; was_heir = false; wanting++
      :: let_down = let_down || has_lent || was_heir; break /* for I/O that never ends */
      fi
    }
  od
}
