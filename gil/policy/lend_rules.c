/* Nobody says which threads are I/O-bound; their use of the lock does.
 *
 * Levels. A thread's level follows from its run. A better level goes first and preempts a worse
 * one. The preempted thread keeps its place, and the rest of its turn.
 *
 * Turns. Within a level, threads go in order of arrival. A turn is an interval, as in CPython. It
 * is a quantum for a thread that keeps the lock through short releases, since CPython would have
 * let another thread in at each of those.
 *
 * Rests. A level that better ones keep waiting is owed time, at the rate that the I/O share sets.
 * Once that comes to a quantum, they rest until it is paid. A rest waits for the holder's
 * release, so that it does not split a request, but not for more than an interval.
 *
 * If no share was set, requests get no less than CPython would give them. There, each waits out one
 * turn of a computing thread at most. So here, none rests twice in one wait.
 */
#include "gil/policy/lend_rules.h"

/* What better levels may take from each, if no share was set. A long run is a request too, and
 * CPython would let it finish. But it would let a request in at any release, and so give next to
 * nothing to a thread that does little between them. */
static const unsigned default_shares[LEND_LEVELS] = {[LEND_LONG] = LEND_WHOLE / 5,
                                                     [LEND_KEEPING] = LEND_WHOLE / 20 * 19,
                                                     [LEND_COMPUTING] = LEND_WHOLE / 2};

/* The longest wait for which a level with a small share is not owed a rest. */
#define PATIENCE_NS ((uint64_t)3 * LEND_QUANTUM_NS)

/* A thread is at LEND_KEEPING after a run this long, with releases this close together. A request
 * of a few queries is over by then, and the turn of a thread that polls is under a millisecond. */
#define KEEPING_RUN_NS (LEND_QUANTUM_NS * 3 / 2)
#define KEEPING_GAP_NS (LEND_QUANTUM_NS / 5)

static uint64_t most(uint64_t a, uint64_t b) {
  return a > b ? a : b;
}

static uint64_t remainder_of(uint64_t whole, uint64_t part) {
  return whole > part ? whole - part : 0;
}

/* ---- Levels ---- */

void lend_begin_run(struct lend_place *place) {
  bool is_long = place->run >= LEND_QUANTUM_NS;
  *place = (struct lend_place){.level = is_long && place->was_long ? LEND_LONG : LEND_BRIEF,
                               .keeps = place->unbroken < place->run,
                               .was_long = is_long};
}

void lend_extend_run(struct lend_place *place, uint64_t interval, uint64_t held) {
  place->run += held;
  place->unbroken += held;
  if (place->unbroken >= most(interval, LEND_QUANTUM_NS)) {
    place->level = LEND_COMPUTING;
    place->keeps = false;
  } else if (place->level == LEND_BRIEF && place->run >= LEND_QUANTUM_NS) {
    place->level = LEND_LONG;
  }
}

void lend_note_short_releases(struct lend_place *place, uint64_t count) {
  if (place->run >= KEEPING_RUN_NS && place->unbroken > 0)
    place->level = place->unbroken < count * KEEPING_GAP_NS ? LEND_KEEPING : LEND_LONG;
  place->unbroken = 0;
  place->keeps = true;
}

/* ---- Rests ---- */

/* What a level is owed for a wait of that length. */
static uint64_t owed_for(const struct lend_line *line, enum lend_level level, uint64_t wait) {
  unsigned share = line->io_share != LEND_NO_SHARE ? line->io_share : default_shares[level];
  return gil_least(wait, UINT64_MAX / LEND_WHOLE) * (LEND_WHOLE - share) / share;
}

/* What a level may be owed with no rest, so that a burst of requests needs none. The levels in
 * between may be serving requests themselves, and put up with just one. */
static uint64_t tolerance(const struct lend_line *line, enum lend_level level) {
  return owed_for(line, level, level == LEND_COMPUTING ? line->interval : LEND_QUANTUM_NS);
}

/* How much has to be paid before `debtor` may go on. */
static uint64_t rest_left(const struct lend_line *line, enum lend_level level,
                          enum lend_level debtor) {
  const struct lend_queue *queue = &line->queue[level];
  return remainder_of(
      queue->owed, most(tolerance(line, level), debtor == LEND_BRIEF ? queue->owed_by_others : 0));
}

/* A level with a small share is paid less than a quantum, rather than wait for longer. */
static uint64_t least_rest(const struct lend_line *line, enum lend_level level) {
  return gil_least(LEND_QUANTUM_NS, owed_for(line, level, PATIENCE_NS));
}

static bool would_rest_twice(const struct lend_line *line, enum lend_level level) {
  const struct lend_queue *queue = &line->queue[level];
  uint64_t waits_since = most(queue->served_at, TAILQ_FIRST(&queue->places)->queued_at);
  for (enum lend_level better = 0; better < level; better++) {
    const struct lend_place *first = TAILQ_FIRST(&line->queue[better].places);
    if (first && first->queued_at < waits_since)
      return true;
  }
  return false;
}

/* The best that does not rest, of those who wait and `holder`. */
static enum lend_level first_level(const struct lend_line *line, enum lend_level holder) {
  enum lend_level first = LEND_NOBODY, resting_from = LEND_NOBODY;
  for (enum lend_level level = LEND_LEVELS; level-- > 0;) {
    const struct lend_queue *queue = &line->queue[level];
    if (queue->length == 0 && level != holder)
      continue;
    if (level < resting_from)
      first = level;
    resting_from = (enum lend_level)gil_least(resting_from, level - queue->resting);
  }
  return first;
}

/* For one run. More would be left from a longer interval, or from a crowd that need not rest. */
static uint64_t most_owed(const struct lend_line *line, enum lend_level level) {
  return tolerance(line, level) + LEND_QUANTUM_NS + owed_for(line, level, line->interval);
}

static void pay(struct lend_line *line, enum lend_level level, uint64_t time) {
  struct lend_queue *queue = &line->queue[level];
  if (queue->owed == 0)
    return;
  queue->owed = remainder_of(gil_least(queue->owed, most_owed(line, level)), time);
  queue->owed_by_others = gil_least(queue->owed_by_others, queue->owed);
  while (queue->resting > 0 && rest_left(line, level, level - queue->resting) == 0)
    queue->resting--;
}

/* A level that overdraws rests, with those between it and the one that is owed. */
static void owe(struct lend_line *line, enum lend_level level, enum lend_level debtor,
                uint64_t time) {
  struct lend_queue *queue = &line->queue[level];
  queue->owed = gil_least(queue->owed + owed_for(line, level, time), most_owed(line, level));
  if (debtor != LEND_BRIEF) /* leaving room for LEND_BRIEF to overdraw too */
    queue->owed_by_others = gil_least(queue->owed, most_owed(line, level) - LEND_QUANTUM_NS);
  if (queue->resting < level - debtor &&
      rest_left(line, level, debtor) >= least_rest(line, level) &&
      (line->io_share != LEND_NO_SHARE || !would_rest_twice(line, level)))
    queue->resting = level - debtor;
}

/* While the lock is free, the time is that of the thread that is waking to take it. */
static void pass_time(struct lend_line *line, uint64_t time) {
  struct lend_place *holder = &line->holder;
  enum lend_level user =
      holder->level != LEND_NOBODY ? holder->level : first_level(line, LEND_NOBODY);
  line->now += time;
  for (enum lend_level level = LEND_LONG; level < LEND_LEVELS; level++) {
    if (line->queue[level].length == 0 || level == user)
      pay(line, level, time);
    else if (user < level)
      owe(line, level, user, time);
  }
  if (user != LEND_NOBODY)
    line->queue[user].served_at = line->now;
  if (holder->level != LEND_NOBODY) {
    holder->used += line->queue[user].length > 0 ? time : 0;
    lend_extend_run(holder, line->interval, time);
  }
}

/* A holder that has become long meanwhile was brief for only a part of the time. */
void lend_account(struct lend_line *line, uint64_t interval, uint64_t now) {
  uint64_t brief_left = remainder_of(LEND_QUANTUM_NS, line->holder.run);
  line->interval = interval;
  if (line->holder.level == LEND_BRIEF && now > line->now + brief_left)
    pass_time(line, brief_left);
  pass_time(line, remainder_of(now, line->now));
}

/* ---- Turns ---- */

void lend_line_init(struct lend_line *line) {
  *line = (struct lend_line){.holder.level = LEND_NOBODY};
  for (enum lend_level level = 0; level < LEND_LEVELS; level++)
    TAILQ_INIT(&line->queue[level].places);
}

/* Most places go at one end or the other, and need no search. */
void lend_join(struct lend_line *line, struct lend_place *place) {
  gil_assert(place->level < LEND_LEVELS);
  struct lend_queue *queue = &line->queue[place->level];
  if (place->queued_at == 0)
    place->queued_at = line->now;
  if (queue->length++ == 0 || place->queued_at < TAILQ_FIRST(&queue->places)->queued_at) {
    TAILQ_INSERT_HEAD(&queue->places, place, link);
    return;
  }
  struct lend_place *ahead = TAILQ_LAST(&queue->places, lend_places);
  while (ahead->queued_at > place->queued_at)
    ahead = TAILQ_PREV(ahead, lend_places, link);
  TAILQ_INSERT_AFTER(&queue->places, ahead, place, link);
}

void lend_leave(struct lend_line *line, struct lend_place *place) {
  struct lend_queue *queue = &line->queue[place->level];
  TAILQ_REMOVE(&queue->places, place, link);
  queue->length--;
  gil_assert((queue->length == 0) == TAILQ_EMPTY(&queue->places));
}

void lend_go_first(const struct lend_line *line, struct lend_place *place) {
  const struct lend_place *first = TAILQ_FIRST(&line->queue[place->level].places);
  bool may_pass = first && line->now - first->queued_at < line->interval;
  place->queued_at = may_pass ? first->queued_at - 1 : 0;
}

struct lend_place *lend_next_in_line(const struct lend_line *line) {
  enum lend_level level = first_level(line, LEND_NOBODY);
  return level != LEND_NOBODY ? TAILQ_FIRST(&line->queue[level].places) : NULL;
}

void lend_note_call(const struct lend_line *line, struct lend_place *place) {
  if (place->called_at == 0)
    place->called_at = line->now;
}

/* A free lock is not saved for a sleeper, who might not run for a long while. But all those who
 * pass it share one turn. */
void lend_begin_hold(struct lend_line *line, const struct lend_place *place) {
  const struct lend_place *passed = TAILQ_FIRST(&line->queue[place->level].places);
  line->holder = *place;
  line->holder.called_at = 0;
  line->holder_barged = first_level(line, place->level) > place->level;
  if (passed && passed->called_at != 0 && place->called_at == 0)
    line->holder.used = most(place->used, line->now - passed->called_at);
}

static uint64_t turn_left(const struct lend_line *line) {
  uint64_t turn = line->holder.keeps ? gil_least(LEND_QUANTUM_NS, line->interval) : line->interval;
  return remainder_of(turn, line->holder.used);
}

void lend_end_turn(struct lend_place *place) {
  place->used = place->queued_at = place->called_at = 0;
}

struct lend_place lend_end_hold(struct lend_line *line) {
  struct lend_place place = line->holder;
  if (turn_left(line) == 0)
    lend_end_turn(&place);
  line->holder.level = LEND_NOBODY;
  line->holder.keeps = false;
  return place;
}

/* Until its level is worse than now, in a way that matters to somebody who waits. */
static uint64_t level_left(const struct lend_line *line) {
  const struct lend_place *holder = &line->holder;
  if (holder->level == LEND_BRIEF && line->queue[LEND_BRIEF].length > 0)
    return remainder_of(LEND_QUANTUM_NS, holder->run);
  if (holder->level == LEND_COMPUTING)
    return GIL_NEVER;
  return remainder_of(most(line->interval, LEND_QUANTUM_NS), holder->unbroken);
}

uint64_t lend_time_left(const struct lend_line *line) {
  enum lend_level level = line->holder.level;
  gil_assert(level != LEND_NOBODY);
  enum lend_level first = first_level(line, level);
  bool may_finish =
      level < LEND_KEEPING && line->holder.run < line->interval && !line->holder_barged;
  if (first < level || (first > level && !may_finish))
    return 0;
  uint64_t left = level_left(line);
  if (first == level && line->queue[level].length > 0)
    left = gil_least(left, turn_left(line));
  const struct lend_queue *queue = &line->queue[level];
  for (enum lend_level better = 0; better < level; better++) {
    if (line->queue[better].length > 0 && first != level)
      return 0; /* or it would sit out this hold, and then its rest */
    if (line->queue[better].length > 0 && better + queue->resting >= level)
      left = gil_least(left, rest_left(line, level, better));
  }
  return left;
}
