#include "lab/diagnose/process_list.h"

#include "common/fallback.h"
#include "lab/diagnose/events.h"
#include "lab/diagnose/sample_reader.h"

#include <poll.h>
#include <unistd.h>

#define TICK_MS 20
#define KEPT_FRAMES 4000000 /* in all stacks: 20 MB of a result file */
#define KEPT_STACKS 30000
#define KEPT_EVENTS 2000000 /* 32 MB */

static size_t events_left(const struct process_list *list) {
  size_t left = KEPT_EVENTS;
  for (const struct judged_process *entry = list->entries; entry < list->entries + list->count;
       entry++)
    for (size_t i = 0; i < entry->snapshot.count; i++)
      left -= entry->snapshot.threads[i].event_count;
  return left;
}

static void add_to_history(struct process_list *list, struct tracked *tracked,
                           const struct snapshot *snapshot) {
  int64_t start = snapshot->started_at - list->map->opened_at;
  tracked->mark.at = max64(tracked->mark.at, start);
  history_add(&list->history, &tracked->mark,
              (struct history_mark){start + (int64_t)snapshot->life_ns, losses_of(snapshot)});
}

static struct judged_process *enter(struct process_list *list, size_t index, int64_t until) {
  struct tracked *tracked = &list->tracked[index];
  samples_read(list->map, index, &list->codes, &tracked->blame.samples);
  struct snapshot snapshot = snapshot_take(list->map, index, until);
  if (list->map->parts.has_rings)
    snapshot_keep_events(&snapshot, &(size_t){events_left(list)});
  add_to_history(list, tracked, &snapshot);
  list->entries[list->count] =
      (struct judged_process){snapshot, diagnose(&snapshot, &tracked->stretches.worst),
                              blame_close(&tracked->blame, &snapshot, &list->codes)};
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
  struct judged_process *least = &list->entries[--list->count];
  snapshot_fold(&list->folded.snapshot, &least->snapshot);
  stacks_move(&list->folded.stacks, &least->stacks, &list->codes);
  snapshot_free(&least->snapshot);
}

static void follow(struct process_list *list, size_t index, int64_t now) {
  struct tracked *tracked = &list->tracked[index];
  samples_read(list->map, index, &list->codes, &tracked->blame.samples);
  board_map_name_threads(list->map, index);
  bool ends_stretch = now - tracked->stretches.began >= STRETCH;
  int64_t step = history_step(&list->history);
  if (!ends_stretch && (now - list->map->opened_at) / step == tracked->mark.at / step)
    return;
  struct snapshot snapshot = snapshot_take(list->map, index, now);
  add_to_history(list, tracked, &snapshot);
  if (ends_stretch) {
    stretches_next(&tracked->stretches, &snapshot, now);
    blame_settle(&tracked->blame, &snapshot, &list->codes);
  }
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
    *tracked = (struct tracked){true, is_foreign ? -1 : open_pidfd(pid), {now}};
  if (board->processes[index].replaced || has_ended(list, index, may_have_ended || is_new))
    retire(list, index, is_new ? 0 : now);
  else
    follow(list, index, now);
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

/* So that the result stays within what a report can read. */
static void fit_stacks(struct process_list *list, struct stacks *stacks) {
  size_t most = (size_t)min64(MOST_STACKS, KEPT_STACKS / (int64_t)list->count);
  do {
    stacks_compact(stacks, &list->codes, most);
    most /= 2;
  } while (most > 1 && stacks_count_frames(stacks) > KEPT_FRAMES / list->count);
}

void process_list_close(struct process_list *list) {
  look_at_all(list, true);
  for (size_t index = 0; index < BOARD_PROCESSES; index++) {
    bool runs = list->tracked[index].known && !list->map->board->processes[index].is_foreign;
    if (list->tracked[index].known)
      enter(list, index, runs ? clock_now() : 0)->still_running = runs;
  }
  struct judged_process *folded = &list->folded;
  if (folded->snapshot.folded > 0) {
    folded->judgement = diagnose(&folded->snapshot, &(struct losses){{0}});
    list->entries[list->count++] = *folded;
  }
  *folded = (struct judged_process){0};
  for (size_t i = 0; i < list->count; i++)
    fit_stacks(list, &list->entries[i].stacks);
  verdict_rank(list->entries, list->count);
}

void process_list_free(struct process_list *list) {
  for (; list->count > 0; list->count--) {
    snapshot_free(&list->entries[list->count - 1].snapshot);
    stacks_free(&list->entries[list->count - 1].stacks);
  }
  code_table_free(&list->codes);
}
