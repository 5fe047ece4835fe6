/* Besides the counters that the server has, each wait is put down to its cause, by the rules of
 * waits.h. It is judged again whenever the thread wakes in it, so one that never ends is accounted
 * for too. */
#include "probe/count/watch.h"

#include "gil/policy/lend_absence.h"
#include "probe/count/backlog.h"
#include "probe/count/errand.h"
#include "probe/count/records.h"
#include "probe/host/interpreters.h"
#include "probe/host/python.h"

/* A busy machine seldom keeps a thread that wakes from a CPU for so long. */
#define OVERSLEEP_NS 10000000
#define OVERSLEEP_IN_LINE_NS 40000000 /* under "lend", which has longer sleeps */

static void trace(const struct thread *me, convoy_gil_event_kind_t kind, uint64_t now) {
  if (me->ring.words)
    gil_ring_record(me->ring, kind, now);
}

/* For how long the present holder has been asked to drop, if that is too long. */
static uint64_t lateness(const struct lock *lock, uint64_t now) {
  uint64_t asked_for = lock->asked_at != 0 ? now - lock->asked_at : 0;
  return asked_for > time_to_answer(lock_interval(lock)) ? asked_for : 0;
}

/* Time in which the process was stopped, as by Ctrl-Z, is no wait for the lock. A shorter silence
 * is one, but not the holder's fault: the whole process had no CPU, as under a quota. */
static void note_waking(const struct lock *lock, struct thread *me, uint64_t now) {
  uint64_t due = me->wait.woke_at + lock_interval(lock);
  bool was_stopped = now > due + SILENCE_NS;
  if (was_stopped) {
    backlog_leave(me, due);
    backlog_join(lock, me, now);
    struct gil_ledger *ledger = &me->record->ledger;
    gil_ledger_start_wait(ledger, now, gil_ledger_stop_wait(ledger, due));
    trace(me, CONVOY_GIL_RELEASED, due);
    trace(me, CONVOY_GIL_WAITING, now);
    me->since += now - due;
  } else if (now > due + (lock->is_active ? OVERSLEEP_IN_LINE_NS : OVERSLEEP_NS)) {
    me->wait.silent_ns += now - due;
  }
  backlog_note_waking(me, now, was_stopped);
  me->wait.woke_at = now;
  gil_counter_set(&me->record->woke_at, now);
}

/* Of all who held the lock during the wait, the one that answered latest; or else the last. */
static void note_stall(const struct lock *lock, struct thread *me, uint64_t overdue, uint64_t now) {
  struct wait *wait = &me->wait;
  uint64_t present = lateness(lock, now);
  if (lock->overdue_ns > wait->overdue_before && lock->late_ns > wait->latest_answer_ns) {
    wait->latest_answer_ns = lock->late_ns;
    wait->culprit = lock->late_tid;
  }
  uint64_t began_at = me->since - me->switch_wait_ns;
  records_note_stall(
      &(struct stall){now - began_at, began_at, me->tid,
                      wait->latest_answer_ns > present ? wait->culprit : lock->holder_tid, overdue,
                      wait->convoy_ns, wait->silent_ns});
}

/* A difference may be negative, and wraps to the right sum. */
static void revise(gil_counter_t *total, uint64_t *part, uint64_t value) {
  if (value != *part)
    gil_counter_add(total, value - *part);
  *part = value;
}

static void judge_wait(const struct lock *lock, struct thread *me, uint64_t now) {
  struct wait *wait = &me->wait;
  struct board_thread *record = me->record;
  note_waking(lock, me, now);
  gil_assert(me->state == THREAD_WAITING && now >= me->since);
  uint64_t length = now - me->since;
  uint64_t asked = lock->overdue_ns + lateness(lock, now);
  asked = asked > wait->overdue_before ? gil_least(asked - wait->overdue_before, length) : 0;
  uint64_t overslept = gil_least(wait->silent_ns, length);
  uint64_t overdue = asked - gil_least(overslept, asked);
  bool was_requested = lock->requests != wait->requests;
  bool holder_stayed = lock->switches == wait->switches;
  bool is_convoy =
      wait->brief && (was_requested || holder_stayed) && is_long(length, lock_interval(lock));
  uint64_t convoy = is_convoy ? length - overdue - overslept : 0;
  wait->is_unheard |= lock->is_unheard;
  revise(&record->convoy_waits, &(uint64_t){wait->convoy_ns > 0}, convoy > 0);
  revise(&record->convoy_ns, &wait->convoy_ns, convoy);
  revise(&record->repeat_ns, &wait->repeat_ns, length > wait->away_ns ? convoy : 0);
  revise(&record->late_ns, &wait->late_ns, overdue > 0 ? convoy : 0);
  revise(&record->overdue_ns, &wait->overdue_ns, overdue);
  revise(&record->overslept_ns, &wait->overslept_ns, overslept);
  revise(&record->unheard_ns, &wait->unheard_ns, wait->is_unheard ? overdue : 0);
  note_stall(lock, me, asked, now);
}

static void start_wait(const struct lock *lock, struct thread *me, uint64_t now, bool was_forced) {
  backlog_join(lock, me, now);
  gil_counter_set(&me->record->was_interrupted, was_forced);
  gil_counter_set(&me->record->woke_at, now);
  gil_ledger_start_wait(&me->record->ledger, now, me->switch_wait_ns);
  trace(me, CONVOY_GIL_WAITING, now);
}

/* Returns its length, or 0 if the thread was not waiting. */
static uint64_t stop_wait(struct thread *me, uint64_t now) {
  backlog_leave(me, now);
  uint64_t length = gil_ledger_stop_wait(&me->record->ledger, now);
  gil_counter_raise(&me->record->recent_wait_ns, length);
  return length;
}

static uint64_t own_state(const struct lock *lock) {
  return lock->parts.are_static ? (uintptr_t)adopted_python.this_thread_state() : 0;
}

void watch_wait(struct lock *lock, struct thread *me, uint64_t now) {
  if (!me->record)
    return;
  if (me->state == THREAD_WAITING) {
    if (lock->asker == me->id && !lock->is_unheard && lateness(lock, now) > 0)
      lock->is_unheard = interpreters_holder_cannot_hear(lock, me->python_state);
    judge_wait(lock, me, now);
    return;
  }
  bool brief = !me->was_forced && !is_long(me->burst_ns, lock_interval(lock));
  bool is_first = now == me->since; /* it has only just enrolled, so it was never away */
  me->wait = (struct wait){.brief = brief,
                           .requests = lock->requests - (lock->asker != 0),
                           .switches = lock->switches,
                           .overdue_before = lock->overdue_ns + lateness(lock, now),
                           .away_ns = is_first ? GIL_NEVER : now - me->since,
                           .woke_at = now};
  if (!lock->parts.are_static || gil_counter_get(&me->record->state) == 0)
    gil_counter_set(&me->record->state, own_state(lock));
  start_wait(lock, me, now, me->was_forced);
}

void watch_request(struct thread *me, uint64_t now) {
  if (!me->record)
    return;
  gil_counter_add(&me->record->ledger.drop_requests, 1);
  gil_counter_set(&me->record->asked_at, now);
  trace(me, CONVOY_GIL_DROP_REQUEST, now);
}

void watch_hold(const struct lock *lock, struct board_thread *record, uint64_t now) {
  backlog_begin_hold(lock, now);
  gil_counter_set(&record->state, interpreters_holder(lock));
  gil_counter_set(&record->took_at, now);
  gil_watch_start(&record->ledger.hold_watch, now);
}

static void count_length(struct board_thread *record, uint64_t wait) {
  _Atomic uint32_t *count = &record->wait_lengths[bucket_of_wait(wait)];
  atomic_store_explicit(count, atomic_load_explicit(count, memory_order_relaxed) + 1,
                        memory_order_relaxed);
}

void watch_take(struct lock *lock, struct thread *me, uint64_t now) {
  struct board_thread *record = me->record;
  if (!record)
    return;
  struct gil_ledger *ledger = &record->ledger;
  uint64_t waited = me->switch_wait_ns;
  if (me->state == THREAD_WAITING) {
    judge_wait(lock, me, now);
    waited = stop_wait(me, now);
    if (me->wait.away_ns < LEND_WAKE_COST_NS && !me->was_asked && me->wait.convoy_ns == 0) {
      gil_counter_add(&record->hand_overs, 1);
      gil_counter_add(&record->hand_over_ns, waited - gil_least(me->wait.overdue_ns, waited));
    }
  }
  me->switch_wait_ns = 0;
  if (waited > 0)
    count_length(record, waited);
  gil_counter_add(&ledger->acquisitions, 1);
  gil_counter_add(&ledger->forced_drops, me->was_forced);
  gil_counter_add(&ledger->switches, lock->last_holder != me->id && lock->last_holder != 0);
  gil_counter_add(&ledger->drop_requests_won, lock->asker == me->id);
  watch_hold(lock, record, now);
  if (gil_counter_get(&record->state) == 0)
    gil_counter_set(&record->state, own_state(lock));
  lock->holder_tid = me->tid;
  trace(me, CONVOY_GIL_HOLDING, now);
  errand_run(waited > 0, now);
}

static void end_hold(struct thread *me, uint64_t now) {
  gil_assert(me->state == THREAD_HOLDING && now >= me->since);
  gil_watch_stop(&me->record->ledger.hold_watch, now);
  uint64_t burst = me->burst_ns + now - me->since;
  if (burst >= COMPUTING_NS)
    gil_counter_add(&me->record->computing_ns,
                    me->burst_ns < COMPUTING_NS ? burst : now - me->since);
  gil_counter_set(&me->record->last_hold_ns, now - me->since);
  gil_counter_raise(&me->record->longest_hold_ns, now - me->since);
  gil_counter_raise(&me->record->recent_hold_ns, now - me->since);
  trace(me, CONVOY_GIL_RELEASED, now);
}

void watch_release(struct lock *lock, struct thread *me, uint64_t now) {
  uint64_t late = lateness(lock, now);
  lock->overdue_ns += late;
  if (late > 0) {
    lock->late_ns = late;
    lock->late_tid = me->tid;
  }
  if (!me->record || me->state != THREAD_HOLDING)
    return;
  me->python_state = interpreters_state_at_release(lock);
  gil_counter_add(&me->record->unanswered_ns, late);
  gil_counter_add(&me->record->caused_ns, backlog_end_hold(lock, now));
  end_hold(me, now);
}

void watch_switch_begin(const struct lock *lock, struct thread *me, uint64_t now) {
  if (me->record)
    start_wait(lock, me, now, true);
}

/* The thread may be off to do I/O, so its wait stops. If it waits again, that is the same wait. */
void watch_switch_end(struct thread *me, uint64_t now) {
  if (!me->record)
    return;
  now = now - me->since > SILENCE_NS ? me->since : now;
  me->switch_wait_ns = stop_wait(me, now) | 1; /* never 0 */
  trace(me, CONVOY_GIL_RELEASED, now);
}

void watch_abandon(struct thread *me, uint64_t now) {
  if (!me->record)
    return;
  if (me->state == THREAD_HOLDING)
    end_hold(me, now);
  else if (stop_wait(me, now) > 0)
    trace(me, CONVOY_GIL_RELEASED, now);
}
