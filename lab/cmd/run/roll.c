#include "lab/cmd/run/roll.h"

#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

#define TICK_MS 20
#define KEPT_EVENTS 2000000 /* 32 MB */

/* A loss decides first. Failing that a blind spot does, so that it never passes for "none". A GIL
 * is said to have stayed off only if every one did. */
static int standing(const struct entry *entry) {
  if (entry->judgement.verdict < CAUSE_COUNT)
    return 4;
  if (sight_is_blind(entry->census.sight))
    return 3;
  if (entry->judgement.verdict != DIAGNOSIS_NONE)
    return 0;
  return entry->census.threading == THREADING_GIL_OFF ? 1 : 2;
}

static double weight(const struct entry *entry) {
  if (entry->judgement.verdict < CAUSE_COUNT)
    return entry->judgement.lost_s;
  return losses_of(&entry->census).seconds[DIAGNOSIS_CONTENTION];
}

static int by_importance(const void *left, const void *right) {
  const struct entry *a = left;
  const struct entry *b = right;
  if (standing(a) != standing(b))
    return standing(b) - standing(a);
  if (weight(a) != weight(b))
    return weight(a) < weight(b) ? 1 : -1;
  return (a->census.life_ns < b->census.life_ns) - (a->census.life_ns > b->census.life_ns);
}

static size_t events_left(const struct roll *roll) {
  size_t left = KEPT_EVENTS;
  for (const struct entry *entry = roll->entries; entry < roll->entries + roll->count; entry++)
    for (size_t i = 0; i < entry->census.count; i++)
      left -= entry->census.threads[i].event_count;
  return left;
}

static struct entry *enter(struct roll *roll, size_t index, int64_t until) {
  struct tracked *tracked = &roll->tracked[index];
  struct census census = census_take(roll->share, index, until);
  if (roll->share->has_rings)
    census_keep_events(&census, &(size_t){events_left(roll)});
  roll->entries[roll->count] = (struct entry){census, diagnose(&census, &tracked->worst)};
  if (tracked->pidfd >= 0)
    close(tracked->pidfd);
  *tracked = (struct tracked){0};
  return &roll->entries[roll->count++];
}

/* `until` is 0 if nobody saw it end. */
static void retire(struct roll *roll, size_t index, int64_t until) {
  enter(roll, index, until);
  census_clear_board(roll->share, index);
  if (roll->count <= LISTED_PROCESSES)
    return;
  qsort(roll->entries, roll->count, sizeof *roll->entries, by_importance);
  struct census *least = &roll->entries[--roll->count].census;
  census_fold(&roll->folded, least);
  census_free(least);
}

static void end_stretch(struct roll *roll, size_t index, int64_t now) {
  struct tracked *tracked = &roll->tracked[index];
  struct census census = census_take(roll->share, index, now);
  struct losses losses = losses_of(&census);
  double seconds = to_seconds(now - tracked->stretch_began);
  for (int cause = 0; cause < CAUSE_COUNT; cause++)
    tracked->worst.seconds[cause] =
        fmax(tracked->worst.seconds[cause],
             (losses.seconds[cause] - tracked->at_stretch_start.seconds[cause]) / seconds);
  tracked->at_stretch_start = losses;
  tracked->stretch_began = now;
  census_free(&census);
}

/* There is no pidfd on an old kernel, or for a process in another namespace. */
static bool has_ended(const struct roll *roll, size_t index, bool may_have_ended) {
  int pidfd = roll->tracked[index].pidfd;
  if (pidfd < 0)
    return census_is_gone(roll->share, index);
  return may_have_ended && poll(&(struct pollfd){pidfd, POLLIN, 0}, 1, 0) > 0;
}

static void look_at(struct roll *roll, size_t index, bool may_have_ended) {
  const struct board *board = roll->share->board;
  struct tracked *tracked = &roll->tracked[index];
  pid_t pid = (pid_t)board->process_owners[index];
  int64_t now = clock_now();
  bool is_new = !tracked->known;
  bool is_foreign = board->processes[index].is_foreign; /* we cannot tell when it ends */
  if (is_new)
    *tracked = (struct tracked){true, is_foreign ? -1 : (int)syscall(SYS_pidfd_open, pid, 0), now};
  if (board->processes[index].replaced || has_ended(roll, index, may_have_ended || is_new))
    retire(roll, index, is_new ? 0 : now);
  else if (now - tracked->stretch_began >= STRETCH)
    end_stretch(roll, index, now);
}

static void look_at_all(struct roll *roll, bool may_have_ended) {
  for (size_t index = 0; index < BOARD_PROCESSES; index++)
    if (roll->tracked[index].known || census_is_ready(roll->share, index))
      look_at(roll, index, may_have_ended);
}

void roll_wait(struct roll *roll, int fd) {
  struct pollfd watched[BOARD_PROCESSES + 1] = {{fd, POLLIN, 0}};
  nfds_t count = 1;
  for (size_t index = 0; index < BOARD_PROCESSES; index++)
    if (roll->tracked[index].known && roll->tracked[index].pidfd >= 0)
      watched[count++] = (struct pollfd){roll->tracked[index].pidfd, POLLIN, 0};
  look_at_all(roll, poll(watched, count, TICK_MS) > 0);
}

void roll_close(struct roll *roll) {
  look_at_all(roll, true);
  for (size_t index = 0; index < BOARD_PROCESSES; index++) {
    bool runs = roll->tracked[index].known && !roll->share->board->processes[index].is_foreign;
    if (roll->tracked[index].known)
      enter(roll, index, runs ? clock_now() : 0)->still_running = runs;
  }
  if (roll->folded.folded > 0)
    roll->entries[roll->count++] =
        (struct entry){roll->folded, diagnose(&roll->folded, &(struct losses){{0}})};
  roll->folded = (struct census){0};
  qsort(roll->entries, roll->count, sizeof *roll->entries, by_importance);
}

void roll_free(struct roll *roll) {
  while (roll->count > 0)
    census_free(&roll->entries[--roll->count].census);
}
