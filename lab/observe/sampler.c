/* Each view of the GIL gives its holder, and how many threads wait. That is cheap however many
 * threads there are, and the totals come from it: holds.c. To learn who waits takes a look at each
 * thread, so only a few get one at each view. Those sightings divide the totals among the threads.
 *
 * A wait is a convoy if the thread had only held the GIL briefly, and brief holds are what samples
 * miss. So a thread counts as brief unless it was lately seen to keep others waiting.
 */
#include "lab/observe/sampler.h"

#include "diagnosis/window.h"

#include <math.h>
#include <string.h>

#define LONGEST_STEP (100 * MS) /* of more, we saw nothing: we were stopped, or had no CPU */
#define LONGEST_REST (500 * MS) /* likewise */
#define MOST_REST_PER_SEEN 7
#define ACTIVE_FOR (2 * SECOND)
#define QUIET_AFTER SECOND
#define IDLE_AFTER (5 * SECOND)
#define QUIET_PERIOD (QUIET_SLOWING * VIEW_PERIOD * 5 / 4) /* at its longest */
#define ACTIVE_LOOKS 6
#define IDLE_LOOKS 4
#define STALL_LOOKS 64

#define LISTING_PERIOD (500 * MS)
#define LISTING_PAUSE_PER_THREAD (200 * US) /* so that listing them takes a hundredth of a CPU */

/* A computing thread gets its turn within so many rounds of all that wait. */
#define TURN_ROUNDS 8
#define SHORTEST_TURN (5 * MS) /* under a short interval, we see only a few of its turns */

/* Sightings stand for up to so much more than themselves. The rest was some other thread's. */
#define MOST_SCALE 2.0

/* If the GIL is free for more of the waiting, waiters that cannot be found asleep are no convoy.
 * They have been woken and lack a CPU, while the holder releases and retakes it between views. */
#define MOST_FREE_SHARE 0.2

static void list_threads(struct sampler *sampler) {
  int64_t pause = VIEW_PERIOD + (int64_t)sampler->threads.count * LISTING_PAUSE_PER_THREAD;
  if (sampler->threads.count > 0 &&
      sampler->time - sampler->listed_at <
          (sampler->misses_a_thread ? pause : max64(pause, LISTING_PERIOD)))
    return;
  threads_refresh(&sampler->threads, sampler->remote.pid, sampler->span);
  if (sampler->reader)
    threads_learn_states(&sampler->threads, sampler->reader, sampler->tail.view.holder);
  sampler->listed_at = sampler->time;
  sampler->misses_a_thread = false;
  sampler->holder = 0;
}

static int64_t length_of_round(const struct gil_view *view) {
  return (view->waiters + 1) * max64(view->interval, SHORTEST_TURN);
}

static struct sampled_thread *find_holder(struct sampler *sampler) {
  uint64_t state = sampler->tail.view.holder;
  if (state != sampler->holder_state || sampler->holder == 0)
    sampler->holder = threads_identify(&sampler->threads, &sampler->remote, state);
  sampler->threads.at[sampler->holder].state = sampler->holder_state = state;
  return &sampler->threads.at[sampler->holder];
}

static void note_holder(struct sampler *sampler, int64_t step) {
  const struct holds *holds = &sampler->holds;
  struct sampled_thread *holder = find_holder(sampler);
  sampler->misses_a_thread |= sampler->holder == 0;
  holder->used_at = sampler->time;
  holder->holding.all += (double)step;
  holder->holding.caused += (double)step * holds->view.waiters;
  holder->longest_hold = fmax(holder->longest_hold, (double)holds->length);
  holder->holding.unanswered += (double)holds->unanswered;
  if (!holds->is_long)
    return;
  holder->holding.long_holds += (double)step;
  if (holds->view.waiters > 0) {
    holder->holding.turns += holder->waited_at != 0 && holder->computes_until > holder->waited_at;
    holder->waited_at = 0;
    holder->computes_until = sampler->time + TURN_ROUNDS * length_of_round(&holds->view);
    holder->left_after_computing = false;
  }
}

static void note_waiter(const struct sampler *sampler, struct sampled_thread *thread, double ns) {
  const struct gil_view *view = &sampler->holds.view;
  int64_t now = sampler->time;
  if (thread->left_after_computing) /* its first wait after that is still no convoy */
    thread->computes_until = now + length_of_round(view) / 2;
  thread->left_after_computing = false;
  if (thread->waited_in != view->switches)
    thread->repeats =
        thread->waited_at != 0 && now - thread->waited_at < view->interval + VIEW_PERIOD;
  thread->waited_in = view->switches;
  thread->waited_at = thread->used_at = now;
  thread->sightings.all += ns;
  if (now < thread->computes_until)
    return;
  thread->sightings.brief += ns;
  thread->sightings.repeated += thread->repeats ? ns : 0;
}

/* A look stands for the time since anything was last known of the thread. */
static bool is_waiting(struct sampler *sampler, struct sampled_thread *thread) {
  int64_t known_at = max64(thread->looked_at, sampler->all_found_at);
  int64_t unknown =
      min64(sampler->waited_time - known_at, sampler->span - thread->began + VIEW_PERIOD);
  thread->looked_at = sampler->waited_time;
  enum doing doing = remote_doing(&sampler->remote, thread->tid);
  if (doing == DOING_WAITING)
    note_waiter(sampler, thread, (double)unknown);
  if (doing == DOING_OTHER_CALL && sampler->time < thread->computes_until) {
    thread->computes_until = 0;
    thread->left_after_computing = true;
  }
  return doing == DOING_WAITING;
}

/* Goes on round the threads of one kind. Returns how many waiters are still to be found. */
static unsigned look_at_some(struct sampler *sampler, bool active, unsigned wanted) {
  size_t *next = active ? &sampler->next_active : &sampler->next_idle;
  unsigned looks = active ? ACTIVE_LOOKS : IDLE_LOOKS;
  for (size_t left = sampler->threads.count; left > 0 && looks > 0 && wanted > 0; left--) {
    *next = (*next + 1) % sampler->threads.count;
    struct sampled_thread *thread = &sampler->threads.at[*next];
    bool is_active = thread->used_at != 0 && sampler->time - thread->used_at < ACTIVE_FOR;
    if (*next == sampler->holder && sampler->holds.view.is_locked)
      thread->looked_at = sampler->waited_time;
    else if (*next != 0 && thread->ended == 0 && is_active == active) {
      wanted -= is_waiting(sampler, thread);
      looks--;
    }
  }
  return wanted;
}

/* No waiter can leave during a hold. So if there are no more than were found, they are the same. */
static void note_same_waiters(struct sampler *sampler, int64_t step) {
  for (size_t i = 1; i < sampler->threads.count; i++)
    if (sampler->threads.at[i].waited_at == sampler->time - step)
      note_waiter(sampler, &sampler->threads.at[i], (double)step);
}

static void find_waiters(struct sampler *sampler, int64_t step) {
  unsigned waiters = sampler->holds.view.waiters;
  bool are_same = !sampler->holds.is_new && waiters == sampler->found;
  sampler->waited_time += step;
  sampler->waiter_seen_at = sampler->time;
  if (are_same)
    note_same_waiters(sampler, step);
  bool has_all =
      are_same || look_at_some(sampler, false, look_at_some(sampler, true, waiters)) == 0;
  sampler->found = has_all ? waiters : 0;
  if (has_all)
    sampler->all_found_at = sampler->waited_time;
  else
    sampler->misses_a_thread |=
        sampler->holds.is_long && sampler->holds.view.waiters <= ACTIVE_LOOKS;
}

static bool was_found_waiting(const struct sampler *sampler, const struct sampled_thread *thread) {
  return !sampler->rests && sampler->warm_up <= 0 && thread->waited_at == sampler->time;
}

/* In a rest nobody is looked for, but for this. */
static void name_waiter(struct sampler *sampler, struct stall *stall) {
  bool is_worth_looks = stall->wait_ns > 2 * (uint64_t)sampler->tail.view.interval;
  for (size_t i = 1; i < sampler->threads.count && stall->waiter == 0; i++) {
    const struct sampled_thread *thread = &sampler->threads.at[i];
    if (was_found_waiting(sampler, thread) ||
        (sampler->rests && is_worth_looks && i <= STALL_LOOKS &&
         remote_doing(&sampler->remote, thread->tid) == DOING_WAITING)) {
      stall->waiter = (uint64_t)thread->tid;
      stall->convoy_ns =
          sampler->time < thread->computes_until ? 0 : UINT64_MAX; /* what is not overdue */
    }
  }
}

/* It ends at the last sign of life, since the process may have been stopped. */
static void follow_stall(struct sampler *sampler, int64_t now) {
  const struct holds *tail = &sampler->tail;
  struct stall *stall = &sampler->stall;
  if (tail->waited_for == 0) {
    if (stall->wait_ns > 0)
      window_keep_stall(sampler->stalls, stall);
    *stall = (struct stall){.began_at = (uint64_t)now};
  }
  if (!tail->view.is_locked || sampler->threads.count == 0)
    return;
  struct sampled_thread *holder = find_holder(sampler);
  holder->seen_overdue += (uint64_t)tail->unanswered;
  if (tail->silence == 0 && tail->waited_for > 0) {
    stall->wait_ns = (uint64_t)tail->waited_for;
    stall->overdue_ns =
        (uint64_t)min64(tail->overdue, max64(tail->waited_for - tail->view.interval, 0));
    stall->holder = (uint64_t)holder->tid;
    name_waiter(sampler, stall);
  }
}

static bool take_view(struct sampler *sampler, struct gil_view *view, int64_t now) {
  if (!remote_view(&sampler->remote, view))
    return false;
  view->is_asked = sampler->reader && view->is_locked && view->waiters > 0 &&
                   view->switches == sampler->tail.view.switches &&
                   reader_is_asked(sampler->reader, view->holder);
  if (view->waiters > 0 && sampler_is_idle(sampler) && sampler->glanced_at != 0)
    sampler->glanced_at = max64(sampler->glanced_at, now - QUIET_PERIOD);
  if (view->waiters > 0 || (sampler->glanced_at != 0 && view->sleeps != sampler->tail.view.sleeps))
    sampler->stirred_at = now;
  holds_observe(&sampler->tail, *view,
                sampler->glanced_at != 0 ? min64(now - sampler->glanced_at, LONGEST_STEP) : 0);
  sampler->glanced_at = now;
  return true;
}

/* The clock runs in a warm-up, so that a wait after a rest does not seem to repeat one before. */
static void warm_up(struct sampler *sampler, struct gil_view view, int64_t step) {
  if (sampler->rests) {
    holds_resume(&sampler->holds, view, sampler->pause + step);
    sampler->warm_up = holds_warm_up(&sampler->holds);
  } else {
    holds_follow(&sampler->holds, view, step);
    sampler->warm_up -= step;
    sampler->time += step;
  }
  sampler->rested += step;
  sampler->rests = false;
  sampler->pause = 0;
  sampler->found = 0;
}

bool sampler_step(struct sampler *sampler, int64_t now) {
  int64_t longest = sampler->rests ? LONGEST_REST : LONGEST_STEP;
  int64_t step = sampler->viewed_at != 0 ? min64(now - sampler->viewed_at, longest) : 1;
  struct gil_view view;
  bool was_idle = sampler_is_idle(sampler);
  sampler->viewed_at = now;
  if (!take_view(sampler, &view, now))
    return false;
  if (was_idle && view.waiters > 0 && step > QUIET_PERIOD) { /* they have not waited for so long */
    sampler->span += step - QUIET_PERIOD;
    step = QUIET_PERIOD;
  }
  if (sampler->rests || sampler->warm_up > 0) {
    warm_up(sampler, view, step);
    follow_stall(sampler, now);
    return true;
  }
  sampler->time += step;
  sampler->seen += step;
  sampler->span += step;
  sampler->was_on |= view.is_on;
  holds_observe(&sampler->holds, view, step);
  list_threads(sampler);
  if (view.is_locked)
    note_holder(sampler, step);
  if (sampler->holds.view.waiters > 0)
    find_waiters(sampler, step);
  else
    sampler->found = 0;
  follow_stall(sampler, now);
  return true;
}

void sampler_rest(struct sampler *sampler, int64_t now) {
  if (sampler->viewed_at == 0)
    return;
  int64_t rest = min64(now - sampler->viewed_at, LONGEST_REST);
  sampler->rested += rest;
  sampler->pause += rest;
  sampler->viewed_at = now;
  sampler->rests = true;
}

bool sampler_glance(struct sampler *sampler, int64_t now) {
  struct gil_view view;
  sampler_rest(sampler, now);
  if (!take_view(sampler, &view, now))
    return false;
  follow_stall(sampler, now);
  return true;
}

const struct scene *sampler_scene(const struct sampler *sampler) {
  const struct holds *tail = &sampler->tail;
  struct scene *scene = scene_begin();
  scene->waiters = tail->view.waiters;
  scene->gil = sampler->remote.cond;
  for (size_t i = 0; i < sampler->threads.count; i++) {
    const struct sampled_thread *thread = &sampler->threads.at[i];
    struct sighted sighted = {thread->number, thread->tid, thread->state};
    if (i == sampler->holder && tail->view.is_locked) {
      sighted.activity = IS_HOLDING;
      scene->held_ns = tail->length;
      scene->late_ns = tail->overdue;
      scene->unanswered_ns = thread->seen_overdue;
    } else if (scene->waiters > 0 && was_found_waiting(sampler, thread)) {
      sighted.activity = sampler->time < thread->computes_until ? IS_INTERRUPTED : IS_WAITING;
    }
    if (thread->ended == 0 && (i > 0 || sighted.activity == IS_HOLDING))
      scene_add(scene, sighted);
  }
  return scene;
}

bool sampler_is_quiet(const struct sampler *sampler) {
  return sampler->time - sampler->waiter_seen_at > QUIET_AFTER;
}

bool sampler_is_idle(const struct sampler *sampler) {
  return sampler->stirred_at == 0 || sampler->glanced_at - sampler->stirred_at > IDLE_AFTER;
}

static double ratio(double part, double whole) {
  return whole > 0 ? fmin(part / whole, 1) : 0;
}

/* Shares out what the totals have gained. That waits while there is nobody to give it to. */
static void settle_waits(struct sampler *sampler, double weight) {
  struct threads *threads = &sampler->threads;
  const struct hold_totals totals = sampler->holds.totals;
  struct sightings sum = {0};
  for (size_t i = 0; i < threads->count; i++) {
    sum.all += threads->at[i].sightings.all;
    sum.brief += threads->at[i].sightings.brief;
  }
  if (totals.wait == 0)
    return;
  double unseen = fmax(totals.slow_wait / MOST_SCALE - sum.all, sum.all > 0 ? 0 : 1);
  double unseen_brief = totals.free_wait > MOST_FREE_SHARE * totals.wait ? 0 : unseen;
  threads->at[0].sightings = (struct sightings){unseen, unseen_brief};
  for (size_t i = 0; i < threads->count; i++) {
    struct sampled_thread *thread = &threads->at[i];
    double share = weight * ratio(thread->sightings.all, sum.all + unseen);
    double convoy = weight * fmax(totals.slow_wait - totals.overdue_wait, 0) / (sum.all + unseen);
    thread->wait += share * totals.wait;
    thread->overdue += share * totals.overdue_wait;
    thread->convoy += thread->sightings.brief * convoy;
    thread->late += weight * thread->sightings.brief * totals.late_wait / (sum.all + unseen);
    thread->repeat += thread->sightings.repeated * convoy;
    thread->convoy_waits +=
        weight * ratio(thread->sightings.brief, sum.brief + unseen) * totals.brief_takes;
    thread->hand_overs += share * totals.hand_overs;
    thread->hand_over_wait += totals.hand_overs > 0 ? share * totals.quick_wait : 0;
    thread->sightings = (struct sightings){0};
  }
  sampler->holds.totals = (struct hold_totals){0};
}

/* What was seen stands for the rests too, unless it is too little: those are then left out. */
static void settle(struct sampler *sampler) {
  int64_t rested = min64(sampler->rested, MOST_REST_PER_SEEN * sampler->seen);
  double weight = 1 + (double)rested / (double)max64(sampler->seen, 1);
  for (size_t i = 0; i < sampler->threads.count; i++) {
    struct sampled_thread *thread = &sampler->threads.at[i];
    thread->hold += weight * thread->holding.all;
    thread->long_hold += weight * thread->holding.long_holds;
    thread->unanswered += weight * thread->holding.unanswered;
    thread->caused += weight * thread->holding.caused;
    thread->turns += weight * thread->holding.turns;
    thread->holding = (struct holding){0};
  }
  settle_waits(sampler, weight);
  sampler->span += rested;
  sampler->rested = sampler->seen = 0;
}

struct snapshot sampler_snapshot(struct sampler *sampler) {
  const struct remote *remote = &sampler->remote;
  if (sampler->threads.count > 0)
    settle(sampler);
  struct snapshot snapshot = {.pid = remote->pid,
                              .visibility = VISIBILITY_WATCHED,
                              .is_sampled = true,
                              .locks = 1,
                              .interval = sampler->holds.view.interval,
                              .life_ns = (uint64_t)sampler->span};
  if (remote->is_free_threaded)
    snapshot.threading = sampler->was_on ? THREADING_GIL_ON : THREADING_GIL_OFF;
  memcpy(snapshot.python, remote->python, sizeof snapshot.python);
  memcpy(snapshot.stalls, sampler->stalls, sizeof sampler->stalls);
  snapshot.stalls[PAST_STALLS] = sampler->stall;
  threads_report(&sampler->threads, &snapshot, sampler->span);
  snapshot_tidy(&snapshot);
  return snapshot;
}

void sampler_close(struct sampler *sampler) {
  remote_close(&sampler->remote);
  threads_free(&sampler->threads);
}
