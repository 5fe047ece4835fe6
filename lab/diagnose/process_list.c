#include "lab/diagnose/process_list.h"

#include <poll.h>
#include <sys/syscall.h>
#include <unistd.h>

#define TICK_MS 20
#define KEPT_EVENTS 2000000 /* 32 MB */

static size_t events_left(const struct process_list *list) {
  size_t left = KEPT_EVENTS;
  for (const struct judged_process *entry = list->entries; entry < list->entries + list->count;
       entry++)
    for (size_t i = 0; i < entry->snapshot.count; i++)
      left -= entry->snapshot.threads[i].event_count;
  return left;
}

static struct judged_process *enter(struct process_list *list, size_t index, int64_t until) {
  struct tracked *tracked = &list->tracked[index];
  struct snapshot snapshot = snapshot_take(list->map, index, until);
  if (list->map->has_rings)
    snapshot_keep_events(&snapshot, &(size_t){events_left(list)});
  list->entries[list->count] =
      (struct judged_process){snapshot, diagnose(&snapshot, &tracked->stretches.worst)};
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
  verdict_rank(list->entries, list->count);
  struct snapshot *least = &list->entries[--list->count].snapshot;
  snapshot_fold(&list->folded, least);
  snapshot_free(least);
}

static void end_stretch(struct process_list *list, size_t index, int64_t now) {
  struct tracked *tracked = &list->tracked[index];
  struct snapshot snapshot = snapshot_take(list->map, index, now);
  stretches_next(&tracked->stretches, &snapshot, now);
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
    *tracked =
        (struct tracked){true, is_foreign ? -1 : (int)syscall(SYS_pidfd_open, pid, 0), {now}};
  if (board->processes[index].replaced || has_ended(list, index, may_have_ended || is_new))
    retire(list, index, is_new ? 0 : now);
  else if (now - tracked->stretches.began >= STRETCH)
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
        (struct judged_process){list->folded, diagnose(&list->folded, &(struct losses){{0}})};
  list->folded = (struct snapshot){0};
  verdict_rank(list->entries, list->count);
}

void process_list_free(struct process_list *list) {
  while (list->count > 0)
    snapshot_free(&list->entries[--list->count].snapshot);
}
