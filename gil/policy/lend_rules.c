/* Nobody says which threads are I/O-bound; their use of the lock does.
 *
 * Credit. Time passing earns a thread the share that one more computing thread would get, and every
 * contended hold is charged in full. A thread in debt gets no loans and no place at the best level,
 * however often it releases.
 *
 * Levels. The best level goes first and preempts the others; a preempted thread keeps its place and
 * the rest of its turn. One that outstays its turn drops a level.
 *
 * Share. A level runs up a debt while it keeps others waiting below it, and their time pays that
 * off, at rates in the proportion of the I/O share. At a debt of an interval it rests until all is
 * paid. So by default a level may have half of the time, and a thread at LEND_LONG no more than a
 * computing thread gets. Whatever the share, no level waits for much over two intervals, but a
 * small one may serve only one of its threads at a time.
 *
 * Turns. A turn is an interval, but at LEND_BRIEF it is a quantum: time to handle a request. It is
 * a mere moment for a thread whose holds have been longer than that, and beside a waiter whose own
 * are far shorter.
 *
 * Heirs. The lock is not handed to a sleeper, who might not run for a long while. It is left free
 * and an heir is woken; until the heir arrives, a thread of a better level may slip in. On one CPU
 * that lets an echo finish its send and its recv without a switch between them.
 */
#include "gil/policy/lend_rules.h"

/* A waiter puts up with holds of this many times its own. */
#define TOLERANCE 8

static uint64_t most(uint64_t a, uint64_t b) {
  return a > b ? a : b;
}

static uint64_t remainder_of(uint64_t whole, uint64_t part) {
  return whole > part ? whole - part : 0;
}

static unsigned share_of(const struct lend_line *line) {
  return atomic_load_explicit(&line->io_share, memory_order_relaxed);
}

/* The side with the smaller share has its time count for more. These take that of one side. */
static uint64_t debt_for(uint64_t time, unsigned share) {
  unsigned rest = LEND_WHOLE - share;
  return share < rest ? gil_least(time, UINT64_MAX / LEND_WHOLE) * rest / share : time;
}

static uint64_t time_for(uint64_t debt, unsigned share) {
  unsigned rest = LEND_WHOLE - share;
  return share < rest ? (debt * share + rest - 1) / rest : debt;
}

void lend_settle(struct lend_habits *habits, const struct lend_line *line, uint64_t interval,
                 uint64_t now, uint64_t held) {
  /* The most credit, or debt. With less, an I/O thread would be in debt whenever the kernel
   * happened to preempt it inside a hold. */
  const int64_t limit = (int64_t)most(interval, (uint64_t)2 * LEND_QUANTUM_NS);
  unsigned rivals = atomic_load_explicit(&line->takers, memory_order_relaxed);
  uint64_t passed = gil_least(now - habits->credit_time, UINT64_MAX / LEND_WHOLE);
  uint64_t share = most(share_of(line), LEND_DEFAULT_SHARE);
  uint64_t earned = passed * share / (share + most(rivals, 1) * (LEND_WHOLE - share));
  /* A debt from the time of a longer interval counts only up to today's limit. */
  int64_t credit = (habits->credit > -limit ? habits->credit : -limit) + (int64_t)earned;
  credit = (credit < limit ? credit : limit) - (int64_t)held;
  habits->credit = credit > -limit ? credit : -limit;
  habits->credit_time = now;
}

/* A request has one long hold among several short ones, so the longest fades slowly. */
void lend_note_burst(struct lend_habits *habits, uint64_t length) {
  uint64_t faded = habits->burst - habits->burst / 8;
  habits->burst = most(faded, gil_least(length, (uint64_t)2 * LEND_QUANTUM_NS));
}

void lend_forgive(struct lend_habits *habits) {
  if (habits->credit < (int64_t)2 * LEND_QUANTUM_NS)
    habits->credit = (int64_t)2 * LEND_QUANTUM_NS;
  habits->burst = gil_least(habits->burst, LEND_QUANTUM_NS);
}

uint64_t lend_patience(const struct lend_line *line, uint64_t interval, uint64_t burst,
                       bool keeps) {
  uint64_t quantum = keeps || burst <= LEND_QUANTUM_NS ? gil_least(LEND_QUANTUM_NS, interval) : 0;
  uint64_t keenest = atomic_load_explicit(&line->keenest, memory_order_relaxed);
  return most(gil_least(quantum, TOLERANCE * keenest), LEND_BRIEF_NS);
}

static unsigned count_at(const struct lend_line *line, enum lend_level level) {
  return line->queued[level] + (line->holder == level);
}

/* Only a change is stored, so that the hints stay in their readers' caches. */
static void publish_takers(struct lend_line *line) {
  if (atomic_load_explicit(&line->takers, memory_order_relaxed) != count_at(line, LEND_TURN))
    atomic_store_explicit(&line->takers, count_at(line, LEND_TURN), memory_order_relaxed);
}

void lend_line_init(struct lend_line *line, unsigned io_share) {
  *line =
      (struct lend_line){.holder = LEND_NOBODY, .keenest = LEND_QUANTUM_NS, .io_share = io_share};
  for (int level = 0; level < LEND_LEVELS; level++)
    TAILQ_INIT(&line->queue[level]);
}

/* How much time below a level pays off a unit of its debt. */
static uint64_t price(const struct lend_line *line, int level) {
  unsigned takers = count_at(line, LEND_TURN);
  unsigned longs = count_at(line, LEND_LONG);
  return level == LEND_LONG && takers > longs ? takers / most(longs, 1) : 1;
}

/* Whose time is passing: while an heir wakes, it is the heir's. With nobody waiting, it only pays.
 */
static enum lend_level user_of(const struct lend_line *line) {
  if (line->lending)
    return LEND_BRIEF;
  if (!lend_has_waiters(line, 0))
    return LEND_TURN;
  return line->holder == LEND_NOBODY && line->heir ? line->heir->level : line->holder;
}

/* The debt at which a level rests. With a small share, a mere interval would give it bursts so
 * short that they are spent in warming the caches. */
static uint64_t most_debt(const struct lend_line *line) {
  return gil_least(most(line->interval, debt_for(line->interval / 5, share_of(line))),
                   2 * line->interval);
}

void lend_account(struct lend_line *line, uint64_t interval, uint64_t now) {
  uint64_t spent = remainder_of(now, line->now);
  line->now += spent;
  line->interval = interval;
  if (line->holder != LEND_NOBODY)
    line->holder_used += spent;

  int user = (int)user_of(line);
  /* It takes a moment to stop a level, and that is owed too. The interval may have shrunk. */
  const uint64_t full = most_debt(line);
  const uint64_t limit = full + gil_least(interval, debt_for(LEND_QUANTUM_NS, share_of(line)));
  for (int level = 0; level < LEND_TURN && user != LEND_NOBODY; level++) {
    uint64_t debt = gil_least(line->debt[level], limit);
    if (level < user && debt > 0)
      debt = remainder_of(debt, debt_for(spent, LEND_WHOLE - share_of(line)) / price(line, level));
    else if (level == user && (line->lending || lend_has_waiters(line, level + 1)))
      debt = gil_least(debt + debt_for(spent, share_of(line)), limit);
    line->debt[level] = debt;
    line->resting[level] = debt >= full || (line->resting[level] && debt > 0);
  }
}

void lend_surcharge(struct lend_line *line, uint64_t time) {
  line->debt[LEND_BRIEF] +=
      debt_for(time, share_of(line)) + debt_for(time, LEND_WHOLE - share_of(line));
}

/* For assertions. */
static inline bool is_queued(const struct lend_line *line, const struct lend_place *place) {
  const struct lend_place *other = TAILQ_FIRST(&line->queue[place->level]);
  while (other && other != place)
    other = TAILQ_NEXT(other, link);
  return other != NULL;
}

void lend_resume(struct lend_line *line, struct lend_place *place, struct lend_place *ahead) {
  gil_assert(place->level < LEND_LEVELS && !is_queued(line, place));
  gil_assert(!ahead || (ahead->level == place->level && is_queued(line, ahead)));
  if (ahead)
    TAILQ_INSERT_AFTER(&line->queue[place->level], ahead, place, link);
  else
    TAILQ_INSERT_HEAD(&line->queue[place->level], place, link);
  line->queued[place->level]++;
  if (place->level == LEND_BRIEF &&
      place->burst < atomic_load_explicit(&line->keenest, memory_order_relaxed))
    atomic_store_explicit(&line->keenest, place->burst, memory_order_relaxed);
  publish_takers(line);
}

void lend_join(struct lend_line *line, struct lend_place *place) {
  place->queued_at = line->now;
  place->called_at = 0;
  struct lend_place *last = TAILQ_LAST(&line->queue[place->level], lend_queue);
  lend_resume(line, place, place->used > 0 ? NULL : last);
}

void lend_leave(struct lend_line *line, struct lend_place *place) {
  gil_assert(is_queued(line, place));
  TAILQ_REMOVE(&line->queue[place->level], place, link);
  line->queued[place->level]--;
  gil_assert((line->queued[place->level] == 0) == TAILQ_EMPTY(&line->queue[place->level]));
  if (place->level == LEND_BRIEF) { /* the keenest may be this one, so that fades */
    uint64_t keenest = atomic_load_explicit(&line->keenest, memory_order_relaxed);
    keenest = line->queued[LEND_BRIEF] > 0 ? keenest + keenest / 8 + 1000 : LEND_QUANTUM_NS;
    atomic_store_explicit(&line->keenest, gil_least(keenest, LEND_QUANTUM_NS),
                          memory_order_relaxed);
  }
  if (line->heir == place)
    line->heir = NULL;
}

static bool must_rest(const struct lend_line *line, int level) {
  return level < LEND_TURN && line->resting[level] && lend_has_waiters(line, level + 1);
}

struct lend_place *lend_next_in_line(const struct lend_line *line) {
  for (int level = 0; level < LEND_LEVELS; level++)
    if (line->queued[level] > 0 && !must_rest(line, level))
      return TAILQ_FIRST(&line->queue[level]);
  return NULL;
}

void lend_name_heir(struct lend_line *line, struct lend_place *place) {
  gil_assert(is_queued(line, place));
  line->heir = place;
  if (place->called_at == 0)
    place->called_at = line->now;
}

bool lend_may_take(const struct lend_line *line, const struct lend_place *place) {
  const struct lend_place *heir = line->heir;
  if (!heir || heir == place)
    return heir == place;
  if (must_rest(line, (int)place->level))
    return false;
  /* Brief holders may pass each other too, or every release would cost a sleep. */
  if (place->level == LEND_BRIEF && heir->level == LEND_BRIEF)
    return line->now - heir->queued_at < line->interval;
  return place->level < heir->level && TAILQ_FIRST(&line->queue[place->level]) == place;
}

/* Those who pass an heir of their own level share one interval between them. */
void lend_begin_hold(struct lend_line *line, const struct lend_place *place) {
  const struct lend_place *first = TAILQ_FIRST(&line->queue[place->level]);
  uint64_t passed = first && first->called_at != 0 ? line->now - first->called_at : 0;
  bool counts = place->level != LEND_BRIEF || passed >= line->interval;
  line->holder = place->level;
  line->holder_used = most(place->used, counts ? passed : 0);
  line->holder_burst = place->burst;
  line->holder_keeps = place->keeps;
  publish_takers(line);
}

void lend_end_hold(struct lend_line *line) {
  line->holder = LEND_NOBODY;
  line->holder_keeps = line->lending = false;
  publish_takers(line);
}

/* The most that a thread stays at LEND_BRIEF in one run. */
static uint64_t longest_brief_run(uint64_t interval) {
  return gil_least(interval / 2, (uint64_t)3 * LEND_QUANTUM_NS);
}

static uint64_t length_of_turn(const struct lend_line *line) {
  return line->holder == LEND_BRIEF
             ? lend_patience(line, line->interval, line->holder_burst, line->holder_keeps)
             : line->interval;
}

uint64_t lend_allowance(const struct lend_line *line, enum lend_level level) {
  if (level >= LEND_TURN)
    return line->interval;
  return time_for(remainder_of(most_debt(line), line->debt[level]), share_of(line));
}

static uint64_t rest_left(const struct lend_line *line, int level) {
  uint64_t owed = line->resting[level] ? line->debt[level] : 0;
  return time_for(owed, LEND_WHOLE - share_of(line)) * price(line, level);
}

uint64_t lend_time_left(const struct lend_line *line) {
  int holder = (int)line->holder;
  if (must_rest(line, holder))
    return 0;
  /* A holder that would drop to LEND_LONG, and still be first, might as well stay. But one long run
   * must not use up all that its level may have. */
  bool has_rivals = holder != LEND_BRIEF || line->queued[LEND_BRIEF] > 0 ||
                    (line->queued[LEND_LONG] > 0 && !line->holder_keeps);
  uint64_t left = remainder_of(
      has_rivals ? length_of_turn(line) : longest_brief_run(line->interval), line->holder_used);
  if (holder < LEND_TURN && lend_has_waiters(line, holder + 1))
    left = gil_least(left, lend_allowance(line, line->holder));
  for (int level = 0; level < holder && level < LEND_TURN; level++)
    if (line->queued[level] > 0)
      left = gil_least(left, rest_left(line, level));
  return left;
}

void lend_end_turn(struct lend_place *place, uint64_t interval) {
  if (!place->keeps)
    place->level = place->level == LEND_BRIEF ? LEND_LONG : LEND_TURN;
  else if (place->run >= longest_brief_run(interval))
    place->level = LEND_LONG;
  place->keeps &= place->level == LEND_BRIEF;
  place->used = 0;
}

void lend_preempt(const struct lend_line *line, struct lend_place *place) {
  if (line->holder_used >= length_of_turn(line))
    lend_end_turn(place, line->interval);
  else
    place->used = most(line->holder_used, 1);
}
