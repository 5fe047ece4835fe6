/* Besides the counters that the server has, each wait is put down to its cause.
 *
 * overdue  The holder had been asked to drop, and took more than an interval over it.
 * unheard  An overdue wait in which the request could not reach the holder: see interpreters.c.
 * convoy   The rest of a wait of half an interval or more, if the thread had let go by choice after
 *          less than that, and the lock did not change hands without a request.
 * repeat   A convoy wait that is longer than the absence before it, as between the system calls of
 *          one request. It tells a slow server with few requests from a thread that mostly sleeps.
 *
 * What is left is contention. Of that, a hand-over is a wait after a release that was over sooner
 * than another thread could be woken.
 *
 * A wait is judged again whenever the thread wakes in it, so one that never ends is accounted for
 * too.
 */
#include "probe/watch.h"

#include "probe/backlog.h"
#include "probe/interpreters.h"

/* Under a short interval, a holder that the kernel put aside for a moment is not yet to blame. */
#define LEAST_OVERDUE_NS 1000000

static void trace(const struct thread *me, convoy_gil_event_kind_t kind, uint64_t now) {
  if (me->ring.words)
    gil_ring_record(me->ring, kind, now);
}

/* For how long the present holder has been asked to drop, if that is too long. */
static uint64_t lateness(const struct lock *lock, uint64_t now) {
  uint64_t asked_for = lock->asked_at != 0 ? now - lock->asked_at : 0;
  return asked_for > LEAST_OVERDUE_NS && asked_for > lock_interval(lock) ? asked_for : 0;
}

/* Time in which the process was stopped, as by Ctrl-Z, is no wait for the lock. */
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
  }
  backlog_note_waking(me, now, was_stopped);
  me->wait.woke_at = now;
  gil_counter_set(&me->record->woke_at, now);
}

static void judge_wait(const struct lock *lock, struct thread *me, uint64_t now) {
  struct wait *wait = &me->wait;
  note_waking(lock, me, now);
  gil_assert(me->state == THREAD_WAITING && now >= me->since);
  uint64_t length = now - me->since;
  uint64_t overdue = lock->overdue_ns + lateness(lock, now);
  overdue = overdue > wait->overdue_before ? gil_least(overdue - wait->overdue_before, length) : 0;
  bool was_requested = lock->requests != wait->requests;
  bool holder_stayed = lock->switches == wait->switches;
  bool is_convoy =
      wait->brief && (was_requested || holder_stayed) && length >= lock_interval(lock) / 2;
  uint64_t convoy = is_convoy ? length - overdue : 0;
  uint64_t repeat = length > wait->away_ns ? convoy : 0;
  wait->is_unheard |= lock->is_unheard;
  uint64_t unheard = wait->is_unheard ? overdue : 0;
  if (convoy == wait->convoy_ns && overdue == wait->overdue_ns)
    return;

  /* A difference may be negative, and wraps to the right sum. */
  gil_counter_add(&me->record->convoy_waits, (uint64_t)(convoy > 0) - (wait->convoy_ns > 0));
  gil_counter_add(&me->record->convoy_ns, convoy - wait->convoy_ns);
  gil_counter_add(&me->record->overdue_ns, overdue - wait->overdue_ns);
  gil_counter_add(&me->record->unheard_ns, unheard - wait->unheard_ns);
  gil_counter_add(&me->record->repeat_ns, repeat - wait->repeat_ns);
  wait->convoy_ns = convoy;
  wait->repeat_ns = repeat;
  wait->overdue_ns = overdue;
  wait->unheard_ns = unheard;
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

void watch_wait(struct lock *lock, struct thread *me, uint64_t now) {
  if (!me->record)
    return;
  if (me->state == THREAD_WAITING) {
    if (lock->asker == me->id && !lock->is_unheard && lateness(lock, now) > 0)
      lock->is_unheard = interpreters_holder_cannot_hear(lock, me->python_state);
    judge_wait(lock, me, now);
    return;
  }
  bool brief = !me->was_forced && me->burst_ns < lock_interval(lock) / 2;
  bool is_first = now == me->since; /* it has only just enrolled, so it was never away */
  me->wait = (struct wait){.brief = brief,
                           .requests = lock->requests - (lock->asker != 0),
                           .switches = lock->switches,
                           .overdue_before = lock->overdue_ns + lateness(lock, now),
                           .away_ns = is_first ? GIL_NEVER : now - me->since,
                           .woke_at = now};
  start_wait(lock, me, now, me->was_forced);
}

void watch_request(struct thread *me, uint64_t now) {
  if (!me->record)
    return;
  gil_counter_add(&me->record->ledger.drop_requests, 1);
  trace(me, CONVOY_GIL_DROP_REQUEST, now);
}

/* A short absence from the lock is seldom sampled, so it stands for the many that were not. */
static void book_sampled_wait(struct board_thread *record, uint64_t wait, uint64_t now) {
  uint64_t away = now - record->took_at - record->last_hold_ns;
  if (away > 0 && away < SAMPLE_PERIOD_NS)
    wait = wait * SAMPLE_PERIOD_NS / away;
  visits_add(record->visits, (struct board_visit){.site = record->sampled_at, .wait_ns = wait});
  gil_counter_set(&record->sampled_at, 0);
}

void watch_hold(const struct lock *lock, struct thread *me, uint64_t now) {
  backlog_begin_hold(lock, now);
  gil_counter_set(&me->record->took_at, now);
  gil_watch_start(&me->record->ledger.hold_watch, now);
  trace(me, CONVOY_GIL_HOLDING, now);
}

void watch_take(const struct lock *lock, struct thread *me, uint64_t now) {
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
  if (gil_counter_get(&record->sampled_at) != 0)
    book_sampled_wait(record, waited, now);
  gil_counter_add(&ledger->acquisitions, 1);
  gil_counter_add(&ledger->forced_drops, me->was_forced);
  gil_counter_add(&ledger->switches, lock->last_holder != me->id && lock->last_holder != 0);
  gil_counter_add(&ledger->drop_requests_won, lock->asker == me->id);
  watch_hold(lock, me, now);
}

static void end_hold(struct thread *me, uint64_t now) {
  gil_assert(me->state == THREAD_HOLDING && now >= me->since);
  gil_watch_stop(&me->record->ledger.hold_watch, now);
  gil_counter_set(&me->record->last_hold_ns, now - me->since);
  gil_counter_raise(&me->record->longest_hold_ns, now - me->since);
  gil_counter_raise(&me->record->recent_hold_ns, now - me->since);
  trace(me, CONVOY_GIL_RELEASED, now);
}

void watch_release(struct lock *lock, struct thread *me, uint64_t now, bool was_asked) {
  uint64_t late = lateness(lock, now);
  lock->overdue_ns += late;
  if (!me->record || me->state != THREAD_HOLDING)
    return;
  me->python_state = interpreters_state_at_release(lock);
  gil_counter_add(&me->record->unanswered_ns, late);
  gil_counter_set(&me->record->was_asked, was_asked);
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
