/* The protocol of gil/policy/lend*.c: the lock word, the loan, the keep and the queue, with their
 * futexes. Three threads use the lock in any order. Either one of them may keep it through a
 * release, or a fourth may shut it down at any moment. More than that needs over 4 GiB, and is left
 * to the stress test.
 *
 * Whatever depends on the clock is a free choice here: levels, who is next, whose time is
 * up. A timer fires only while the lock is held, so none covers for a lost wake-up, and a computing
 * holder lets go only when it is asked to. Either fault therefore ends as a deadlock. Memory is
 * sequentially consistent; the weaker orderings of the C code are argued there.
 *
 * Each BROKEN_ name plants a fault that the check has to find. */
#define N 3
#define NOBODY N
#define BIT(thread) (1 << (thread))
#define ME BIT(_pid)
#define SET(set, bits) set = set | (bits)
#define CLEAR(set, bits) set = set & ~(bits)

#define HELD 1
#define QUEUED 2
byte word;

#define STOP 1
#define DROP 2
#define ASKED 4
#define LENT 8
#define RECALLED 16
byte breaker;

#define KEPT_HOLD 1
#define KEPT_LOAN 2
byte kept, keeper = NOBODY; /* the ticket */

bool mutex, stopped, lender_asleep, holder_keeps, may_keep;
byte heir = NOBODY, watcher = NOBODY;
byte queue, woken, asleep, timed; /* sets of threads */
byte inside, wanting;

inline lock() { atomic { !mutex -> mutex = true } }
inline enter() { inside++; assert(inside == 1); holding = true; wanting-- }
inline leave() { inside--; holding = false }
inline write_word(value) { word = (queue -> value | QUEUED : value) }
inline tear_ticket() { kept = 0; keeper = NOBODY }

/* ---- lend_queue.c ---- */

inline end_hold() { atomic { CLEAR(breaker, DROP); holder_keeps = false }; write_word(0) }

inline pick_next() {
  if
  :: queue & 1 -> next = 0
  :: queue & 2 -> next = 1
  :: queue & 4 -> next = 2
  fi
}

inline mark_woken(waiter) {
  futex = (woken & BIT(waiter) -> NOBODY : waiter);
  SET(woken, BIT(waiter))
}

inline arrange_next_step() {
  atomic {
    if
    :: queue && heir == NOBODY ->
      pick_next();
      if
      :: !(word & HELD) ->
        heir = next;
        if
        :: next != _pid -> mark_woken(next)
        :: else
        fi
      :: word & HELD -> SET(breaker, DROP) /* the holder's time is up */
      :: word & HELD ->
        if
        :: next == _pid -> SET(timed, ME)
#ifndef BROKEN_NO_TIMEKEEPER
        :: next != _pid -> mark_woken(next)
        :: next != _pid && (timed & BIT(next)) /* it wakes early enough */
#else
        :: else
#endif
        fi
      fi;
      next = 0
    :: else
    fi
  }
}

inline unlock_and_wake() {
  mutex = false;
  atomic { CLEAR(asleep, BIT(futex)); futex = NOBODY }
}

inline leave_queue() {
  CLEAR(queue, ME); CLEAR(timed, ME); CLEAR(woken, ME);
  heir = NOBODY;
  watcher = (watcher == _pid -> NOBODY : watcher)
}

inline wait_in_line() {
  do
  :: atomic { stopped -> leave_queue(); wanting--; mutex = false }
    break
  :: atomic { !stopped -> CLEAR(timed, ME) }
    arrange_next_step();
    if
    :: atomic { /* as the heir, or slipping in ahead of it */
        futex == NOBODY && heir != NOBODY ->
        leave_queue(); write_word(HELD); enter()
      }
      arrange_next_step();
      unlock_and_wake();
      break
    :: atomic { heir != _pid ->
        CLEAR(woken, ME);
        watcher = (watcher == NOBODY || watcher == _pid -> (holder_keeps -> _pid : NOBODY) : watcher)
      }
      unlock_and_wake();
      asleep = (woken & ME -> asleep : asleep | ME);
      atomic {
        !(asleep & ME) || (((timed & ME) || watcher == _pid) && (word & HELD) && !stopped) ->
        CLEAR(asleep, ME)
      }
      lock();
      if
#ifdef BROKEN_SEIZED_IN_TWO_STEPS
      :: watcher == _pid && kept == KEPT_HOLD -> atomic { tear_ticket() }; end_hold()
#else
      :: atomic { watcher == _pid && kept == KEPT_HOLD -> tear_ticket() }; end_hold()
#endif
      :: watcher != _pid || kept != KEPT_HOLD
      fi
    fi
  od
}

inline queue_acquire() {
  atomic { lock(); SET(queue, ME) }
#ifndef BROKEN_NOT_MARKED_QUEUED
  SET(word, QUEUED);
#endif
  wait_in_line()
}

/* ---- lend_loan.c ---- */

inline borrow() {
  if
  :: skip /* in debt, on the holder's CPU, or tired of waiting for the slot */
  :: atomic { !(breaker & (ASKED | LENT)) -> SET(breaker, ASKED) }
    if
    :: atomic { breaker & LENT -> enter(); borrowing = true }
#ifdef BROKEN_BLIND_GIVE_UP
    :: !(breaker & LENT) -> CLEAR(breaker, ASKED)
#else
    :: atomic { !(breaker & LENT) -> CLEAR(breaker, ASKED) }
#endif
    fi
  fi
}

inline give_back() {
  atomic { seen = breaker; CLEAR(breaker, LENT | RECALLED); borrowing = false }
  atomic {
#ifndef BROKEN_LENDER_NOT_WOKEN
    lender_asleep = (seen & RECALLED -> false : lender_asleep);
#endif
    seen = 0
  }
}

inline await_return() {
  do
  :: atomic { !(breaker & LENT) -> enter() } break
#ifdef BROKEN_RECALL_TAKES_THE_LOCK
  :: atomic { breaker & RECALLED -> enter() } break
#endif
  :: atomic { (breaker & LENT) && (breaker & STOP) -> wanting-- } break
  :: atomic { (breaker & (LENT | RECALLED | STOP)) == LENT -> SET(breaker, RECALLED) }
  :: atomic { (breaker & (RECALLED | STOP)) == RECALLED -> seen = breaker }
    if
    :: atomic { kept == KEPT_LOAN -> tear_ticket() }; give_back()
    :: kept != KEPT_LOAN ->
      atomic { lender_asleep = (breaker == seen); seen = 0 }
      !lender_asleep
    fi
  od
}

/* ---- lend.c ---- */

inline take_if_free() {
  atomic {
    if
    :: !holding && word == 0 -> word = HELD; enter()
    :: else
    fi
  }
}

inline release() {
  atomic { leave() }
  if
  :: borrowing -> give_back()
  :: atomic { !borrowing && word == HELD -> word = 0 }
  :: !borrowing && word != HELD ->
    lock();
    end_hold();
    arrange_next_step();
    unlock_and_wake()
  fi
}

/* ---- lend_keep.c ---- */

inline keep() {
  if
  :: !borrowing && !holder_keeps ->
    atomic {
      lock();
      holder_keeps = true;
#ifndef BROKEN_KEEP_UNWATCHED
      if
      :: queue && watcher == NOBODY -> pick_next(); mark_woken(next); next = 0
      :: else
      fi
#endif
    }
    unlock_and_wake()
  :: else
  fi;
  atomic { leave(); kept = (borrowing -> KEPT_LOAN : KEPT_HOLD); keeper = _pid }
#ifndef BROKEN_RECALL_MISSED_BY_KEEPER
  if
  :: atomic { borrowing && (breaker & RECALLED) && keeper == _pid -> tear_ticket(); inside++ }
    release()
  :: !(borrowing && (breaker & RECALLED) && keeper == _pid)
  fi
#endif
}

inline resume_keep() {
  if
  :: keeper == _pid -> tear_ticket(); enter()
  :: else -> borrowing = false
  fi
}

active [N] proctype thread() {
  bool holding, borrowing;
  byte next, seen, futex = NOBODY;
  do
  :: !holding -> break
  :: atomic { !holding && !stopped -> wanting++; resume_keep() }
    take_if_free();
    if
    :: !holding -> borrow()
    :: else
    fi;
    take_if_free();
    if
    :: !holding -> queue_acquire()
    :: else
    fi
  :: holding -> release()
  :: holding && may_keep && _pid == 0 && (borrowing || (word & QUEUED)) -> keep()
  :: holding -> /* computes, up to a checkpoint that has something to do */
    if
    :: wanting == 0
    :: breaker & STOP -> release()
    :: borrowing && (breaker & RECALLED) -> release(); wanting++; queue_acquire()
    :: atomic { !borrowing && (breaker & DROP) -> leave(); wanting++ }
      atomic { lock(); SET(queue, ME) }
      end_hold();
      wait_in_line()
    :: atomic { !borrowing && (breaker & ASKED) -> leave(); wanting++; breaker = breaker ^ (ASKED | LENT) }
      await_return()
    fi
  od
}

active proctype shutdown() {
  if
  :: may_keep = true /* it never comes */
  :: stopped = true;
    SET(breaker, STOP);
    lender_asleep = false;
    lock();
#ifndef BROKEN_SHUTDOWN_WAKES_NOBODY
    atomic { asleep = asleep & ~(queue & ~woken); SET(woken, queue) }
#endif
    mutex = false
  fi
}
