#include "lab/diagnose/process_list.h"

#include "common/fallback.h"
#include "common/program.h"
#include "lab/diagnose/events.h"
#include "lab/inspect/family.h"

#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#define KEPT_EVENTS 2000000 /* 32 MB */

void process_list_open(struct process_list *list, const struct board_map *map,
                       int64_t least_stall) {
  list->map = map;
  list->roster.began = map->opened_at;
  list->roster.least_stall = least_stall;
  list->roster.has_stacks = list->pace.reads_stacks = map->parts.has_mailbox;
}

static size_t events_left(const struct roster *roster) {
  size_t left = KEPT_EVENTS;
  for (const struct judged_process *entry = roster->entries;
       entry < roster->entries + roster->count; entry++)
    for (size_t i = 0; i < entry->snapshot.count; i++)
      left -= entry->snapshot.threads[i].event_count;
  return left;
}

static struct snapshot take(struct process_list *list, size_t index, int64_t until) {
  struct tracked *tracked = list->tracked[index];
  struct snapshot snapshot = snapshot_take(&tracked->map, index, until);
  int64_t start = snapshot.started_at - list->map->opened_at;
  inspector_annotate(&tracked->inspector, &snapshot);
  tracked->mark.at = max64(tracked->mark.at, start);
  history_add(&list->roster.history, &tracked->mark,
              (struct history_mark){start + (int64_t)snapshot.life_ns, losses_of(&snapshot)});
  return snapshot;
}

/* `until` is 0 if nobody saw it end. */
static struct judged_process judge(struct process_list *list, size_t index, int64_t until) {
  struct tracked *tracked = list->tracked[index];
  struct judged_process process = {take(list, index, until)};
  if (list->map->parts.has_rings)
    snapshot_keep_events(&process.snapshot, &(size_t){events_left(&list->roster)});
  process.judgement =
      diagnose(&process.snapshot, &tracked->stretches.worst, list->roster.least_stall);
  process.code = inspector_close(&tracked->inspector, &process.snapshot);
  if (tracked->pidfd >= 0)
    close(tracked->pidfd);
  free(tracked);
  list->tracked[index] = NULL;
  return process;
}

static void follow(struct process_list *list, size_t index, int64_t now) {
  struct tracked *tracked = list->tracked[index];
  access_attend(&tracked->inspector.access);
  pace_look(&list->pace, &tracked->inspector, scene_on_board(&tracked->map, index, now), now);
  board_map_name_threads(list->map, index);
  bool ends_stretch = now - tracked->stretches.began >= STRETCH;
  int64_t step = history_step(&list->roster.history);
  if (!ends_stretch && (now - list->map->opened_at) / step == tracked->mark.at / step)
    return;
  struct snapshot snapshot = take(list, index, now);
  if (ends_stretch)
    stretches_next(&tracked->stretches, &snapshot, now);
  snapshot_free(&snapshot);
}

/* There is no pidfd on an old kernel, or for a process in another namespace. */
static bool has_ended(const struct process_list *list, size_t index, bool may_have_ended) {
  int pidfd = list->tracked[index]->pidfd;
  if (pidfd < 0)
    return snapshot_is_gone(list->map, index);
  return may_have_ended && poll(&(struct pollfd){pidfd, POLLIN, 0}, 1, 0) > 0;
}

/* We cannot tell when one in another namespace ends. */
static void track(struct process_list *list, size_t index) {
  const struct board *board = list->map->board;
  struct tracked *tracked = list->tracked[index] = must_allocate(1, sizeof *tracked);
  struct inspector *inspector = &tracked->inspector;
  inspector->is_foreign = board->processes[index].is_foreign;
  inspector->pid = inspector->is_foreign ? 0 : (pid_t)board->process_owners[index];
  tracked->pidfd = inspector->is_foreign ? -1 : open_pidfd(inspector->pid);
  tracked->stretches.began = clock_now();
  tracked->map = *list->map;
  process_clock_lead(inspector->pid, &tracked->map.clock_lead);
  if (list->roster.has_stacks) {
    access_open_own(&inspector->access, list->map, index);
    inspector->pid = inspector->access.pid;
    inspector->codes = &list->roster.codes;
  }
}

static void look_at(struct process_list *list, size_t index, bool may_have_ended, bool is_due) {
  bool is_new = !list->tracked[index];
  if (is_new)
    track(list, index);
  if (list->map->board->processes[index].replaced ||
      has_ended(list, index, may_have_ended || is_new)) {
    roster_add_ended(&list->roster, judge(list, index, is_new ? 0 : clock_now()));
    snapshot_clear_board(list->map, index);
  } else if (is_due) {
    follow(list, index, clock_now());
  }
}

static void look_at_all(struct process_list *list, bool may_have_ended) {
  bool is_due = clock_now() >= list->pace.due_at;
  for (size_t index = 0; index < BOARD_PROCESSES; index++)
    if (list->tracked[index] || snapshot_is_ready(list->map, index))
      look_at(list, index, may_have_ended, is_due);
  if (list->map->board->is_silent)
    list->map->board->is_silent = false;
  if (is_due)
    pace_end_round(&list->pace);
}

void process_list_wait(struct process_list *list, int fd) {
  struct pollfd watched[BOARD_PROCESSES + 1];
  nfds_t count = 0;
  watched[count++] = (struct pollfd){fd, POLLIN, 0};
  for (size_t index = 0; index < BOARD_PROCESSES; index++)
    if (list->tracked[index] && list->tracked[index]->pidfd >= 0)
      watched[count++] = (struct pollfd){list->tracked[index]->pidfd, POLLIN, 0};
  const struct timespec pause = to_timespec(max64(list->pace.due_at - clock_now(), 0));
  look_at_all(list, ppoll(watched, count, &pause, NULL) > 0);
}

void process_list_close(struct process_list *list) {
  look_at_all(list, true);
  for (size_t index = 0; index < BOARD_PROCESSES; index++) {
    if (!list->tracked[index])
      continue;
    bool runs = !list->map->board->processes[index].is_foreign;
    struct judged_process process = judge(list, index, runs ? clock_now() : 0);
    process.still_running = runs;
    roster_add(&list->roster, process);
  }
  for (size_t i = 0; i < MISS_COUNT; i++)
    list->roster.missed[i] = list->map->board->missed[i];
  roster_close(&list->roster);
}
