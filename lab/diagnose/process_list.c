#include "lab/diagnose/process_list.h"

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
  if (visibility_is_blind(entry->snapshot.visibility))
    return 3;
  if (entry->judgement.verdict != DIAGNOSIS_NONE)
    return 0;
  return entry->snapshot.threading == THREADING_GIL_OFF ? 1 : 2;
}

static double weight(const struct entry *entry) {
  if (entry->judgement.verdict < CAUSE_COUNT)
    return entry->judgement.lost_s;
  return losses_of(&entry->snapshot).seconds[DIAGNOSIS_CONTENTION];
}

static int by_importance(const void *left, const void *right) {
  const struct entry *a = left;
  const struct entry *b = right;
  if (standing(a) != standing(b))
    return standing(b) - standing(a);
  if (weight(a) != weight(b))
    return weight(a) < weight(b) ? 1 : -1;
  return (a->snapshot.life_ns < b->snapshot.life_ns) - (a->snapshot.life_ns > b->snapshot.life_ns);
}

static size_t events_left(const struct process_list *list) {
  size_t left = KEPT_EVENTS;
  for (const struct entry *entry = list->entries; entry < list->entries + list->count; entry++)
    for (size_t i = 0; i < entry->snapshot.count; i++)
      left -= entry->snapshot.threads[i].event_count;
  return left;
}

static struct entry *enter(struct process_list *list, size_t index, int64_t until) {
  struct tracked *tracked = &list->tracked[index];
  struct snapshot snapshot = snapshot_take(list->map, index, until);
  if (list->map->has_rings)
    snapshot_keep_events(&snapshot, &(size_t){events_left(list)});
  list->entries[list->count] = (struct entry){snapshot, diagnose(&snapshot, &tracked->worst)};
  if (tracked->pidfd >= 0)
    close(tracked->pidfd);
  *tracked = (struct tracked){0};
  return &list->entries[list->count++];
}

/* `until` is 0 if nobody saw it end. */
static void retire(struct process_list *list, size_t index, int64_t until) {
  enter(list, index, until);
  snapshot_clear_board(list->map, index);
  if (list->count <= LISTED_PROCESSES)
    return;
  qsort(list->entries, list->count, sizeof *list->entries, by_importance);
  struct snapshot *least = &list->entries[--list->count].snapshot;
  snapshot_fold(&list->folded, least);
  snapshot_free(least);
}

static void end_stretch(struct process_list *list, size_t index, int64_t now) {
  struct tracked *tracked = &list->tracked[index];
  struct snapshot snapshot = snapshot_take(list->map, index, now);
  struct losses losses = losses_of(&snapshot);
  double seconds = to_seconds(now - tracked->stretch_began);
  for (int cause = 0; cause < CAUSE_COUNT; cause++)
    tracked->worst.seconds[cause] =
        fmax(tracked->worst.seconds[cause],
             (losses.seconds[cause] - tracked->at_stretch_start.seconds[cause]) / seconds);
  tracked->at_stretch_start = losses;
  tracked->stretch_began = now;
  snapshot_free(&snapshot);
}

/* There is no pidfd on an old kernel, or for a process in another namespace. */
static bool has_ended(const struct process_list *list, size_t index, bool may_have_ended) {
  int pidfd = list->tracked[index].pidfd;
  if (pidfd < 0)
    return snapshot_is_gone(list->map, index);
  return may_have_ended && poll(&(struct pollfd){pidfd, POLLIN, 0}, 1, 0) > 0;
}

static void look_at(struct process_list *list, size_t index, bool may_have_ended) {
  const struct board *board = list->map->board;
  struct tracked *tracked = &list->tracked[index];
  pid_t pid = (pid_t)board->process_owners[index];
  int64_t now = clock_now();
  bool is_new = !tracked->known;
  bool is_foreign = board->processes[index].is_foreign; /* we cannot tell when it ends */
  if (is_new)
    *tracked = (struct tracked){true, is_foreign ? -1 : (int)syscall(SYS_pidfd_open, pid, 0), now};
  if (board->processes[index].replaced || has_ended(list, index, may_have_ended || is_new))
    retire(list, index, is_new ? 0 : now);
  else if (now - tracked->stretch_began >= STRETCH)
    end_stretch(list, index, now);
}

static void look_at_all(struct process_list *list, bool may_have_ended) {
  for (size_t index = 0; index < BOARD_PROCESSES; index++)
    if (list->tracked[index].known || snapshot_is_ready(list->map, index))
      look_at(list, index, may_have_ended);
}

void process_list_wait(struct process_list *list, int fd) {
  struct pollfd watched[BOARD_PROCESSES + 1] = {{fd, POLLIN, 0}};
  nfds_t count = 1;
  for (size_t index = 0; index < BOARD_PROCESSES; index++)
    if (list->tracked[index].known && list->tracked[index].pidfd >= 0)
      watched[count++] = (struct pollfd){list->tracked[index].pidfd, POLLIN, 0};
  look_at_all(list, poll(watched, count, TICK_MS) > 0);
}

void process_list_close(struct process_list *list) {
  look_at_all(list, true);
  for (size_t index = 0; index < BOARD_PROCESSES; index++) {
    bool runs = list->tracked[index].known && !list->map->board->processes[index].is_foreign;
    if (list->tracked[index].known)
      enter(list, index, runs ? clock_now() : 0)->still_running = runs;
  }
  if (list->folded.folded > 0)
    list->entries[list->count++] =
        (struct entry){list->folded, diagnose(&list->folded, &(struct losses){{0}})};
  list->folded = (struct snapshot){0};
  qsort(list->entries, list->count, sizeof *list->entries, by_importance);
}

void process_list_free(struct process_list *list) {
  while (list->count > 0)
    snapshot_free(&list->entries[--list->count].snapshot);
}
