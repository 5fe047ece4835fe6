#include "diagnosis/window.h"

#include <stdlib.h>
#include <string.h>

#define PACK_LAYOUT (BOARD_LAYOUT ^ (uint64_t)sizeof(struct thread_snapshot) << 52)

/* Its threads follow. */
struct pack {
  uint64_t layout;
  struct snapshot snapshot;
};

static void close_period(gil_counter_t *recent, struct board_peak past[BOARD_PEAKS], uint64_t now) {
  uint64_t longest = atomic_exchange(recent, 0);
  size_t place = 0;
  while (place < BOARD_PEAKS && past[place].ns > longest)
    place++;
  if (longest == 0)
    return;
  if (place == BOARD_PEAKS) /* the oldest goes, as the least likely to be in an open window */
    memmove(past, past + 1, --place * sizeof *past);
  memset(past + place, 0, (BOARD_PEAKS - place) * sizeof *past);
  past[place] = (struct board_peak){longest, now};
}

static void close_periods(struct board_thread *thread, uint64_t now) {
  close_period(&thread->recent_wait_ns, thread->past_waits, now);
  close_period(&thread->recent_hold_ns, thread->past_holds, now);
}

/* No window has a stall among its longest if enough longer ones came later. */
static size_t uselessness(const struct stall *kept, size_t count, const struct stall *stall) {
  size_t longer = 0;
  size_t later = 0;
  for (const struct stall *other = kept; other < kept + count; other++) {
    longer += other->wait_ns > stall->wait_ns;
    later += other->wait_ns > stall->wait_ns && other->began_at >= stall->began_at;
  }
  return longer < STALLS ? 0 : later * count + longer;
}

void window_keep_stall(struct stall kept[PAST_STALLS], const struct stall *stall) {
  struct stall *place = NULL;
  size_t worst = uselessness(kept, PAST_STALLS, stall);
  for (struct stall *other = kept; other < kept + PAST_STALLS; other++) {
    if (other->wait_ns == 0 || is_same_wait(other, stall)) {
      *other = *stall;
      return;
    }
    size_t score = uselessness(kept, PAST_STALLS, other);
    place = score >= worst ? other : place;
    worst = score >= worst ? score : worst;
  }
  if (place)
    *place = *stall;
}

void window_make_room_for_stalls(struct board_process *process) {
  struct stall stalls[STALLS];
  board_read_stalls(process, stalls);
  board_write_stalls(process, (struct stall[STALLS]){{0}});
  for (size_t i = 0; i < STALLS; i++)
    if (stalls[i].wait_ns > 0)
      window_keep_stall(process->past_stalls, &stalls[i]);
}

struct snapshot window_begin(const struct board_map *map, size_t index) {
  struct board *board = map->board;
  uint64_t now = gil_now() + (uint64_t)map->clock_lead;
  for (size_t slot = 0; slot < board_threads_used(board); slot++)
    if (board->thread_owners[slot] == index + 1)
      close_periods(&board->threads[slot], now);
  for (int kind = 0; kind < FOLD_COUNT; kind++)
    close_periods(&board->processes[index].ended[kind], now);
  window_make_room_for_stalls(&board->processes[index]);
  return snapshot_take(map, index, (int64_t)gil_now());
}

static void take_away(uint64_t *count, uint64_t part) {
  *count -= gil_least(*count, part);
}

static uint64_t longest_since(uint64_t start, uint64_t recent,
                              const struct board_peak past[BOARD_PEAKS]) {
  for (size_t i = 0; i < BOARD_PEAKS; i++)
    if (past[i].until > start && past[i].ns > recent)
      return past[i].ns;
  return recent;
}

/* A record that grew in the window is the window's own. */
static void cut_thread(struct thread_snapshot *thread, const struct thread_snapshot *before,
                       uint64_t start) {
  if (thread->tally.lock.longest_wait_ns <= before->tally.lock.longest_wait_ns)
    thread->tally.lock.longest_wait_ns =
        longest_since(start, thread->recent_wait_ns, thread->past_waits);
  if (thread->longest_hold_ns <= before->longest_hold_ns)
    thread->longest_hold_ns = longest_since(start, thread->recent_hold_ns, thread->past_holds);
  tally_subtract(&thread->tally, &before->tally);
  take_away(&thread->life_ns, before->life_ns);
#define SUBTRACT(name, key, unit) take_away(&thread->name, before->name);
  THREAD_COUNTERS(SUBTRACT)
#undef SUBTRACT
  for (size_t i = 0; i < WAIT_BUCKETS; i++)
    thread->wait_lengths[i] -=
        (uint32_t)gil_least(thread->wait_lengths[i], before->wait_lengths[i]);
  take_away(&thread->folded, before->folded);
}

static struct thread_snapshot *find_sum(const struct snapshot *snapshot, bool computes) {
  for (size_t i = snapshot->count; i-- > 0 && snapshot->threads[i].slot < 0;)
    if (snapshot->threads[i].computes == computes)
      return &snapshot->threads[i];
  return NULL;
}

/* Threads are in the order of their slots, and the sums are last. `*from` moves on. */
static struct thread_snapshot *find_same(const struct snapshot *later, size_t *from,
                                         const struct thread_snapshot *before) {
  for (; *from < later->count; ++*from) {
    struct thread_snapshot *thread = &later->threads[*from];
    if (thread->slot < 0 || thread->slot > before->slot)
      break;
    if (thread->slot == before->slot && thread->started_at == before->started_at)
      return thread;
  }
  return NULL;
}

/* It has ended since, and gone into one of the sums, with all that it had before the window. */
static void cut_from_sum(const struct snapshot *later, const struct thread_snapshot *before,
                         uint64_t start) {
  struct thread_snapshot *sum = find_sum(later, before->computes);
  if (!sum || sum->folded == 0 || sum->life_ns < before->life_ns)
    sum = find_sum(later, !before->computes);
  if (!sum)
    return;
  cut_thread(sum, before, start);
  take_away(&sum->folded, before->ended && sum->folded > 1);
}

static bool was_absent(const struct thread_snapshot *thread) {
  return thread->ended && thread->life_ns == 0;
}

static void cut_stall(struct stall *stall, uint64_t start) {
  if (stall->began_at < start) {
    take_away(&stall->wait_ns, start - stall->began_at);
    stall->began_at = start;
  }
}

void window_cut(struct snapshot *later, const struct snapshot *earlier) {
  for (size_t i = 0; i < KNOWN_STALLS; i++)
    cut_stall(&later->stalls[i], (uint64_t)earlier->taken_at);
  uint64_t start = (uint64_t)earlier->started_at + earlier->life_ns;
  for (int computes = 0; computes < 2; computes++)
    if (find_sum(earlier, computes) && find_sum(later, computes))
      cut_thread(find_sum(later, computes), find_sum(earlier, computes), start);
  size_t from = 0;
  for (size_t i = 0; i < earlier->count && earlier->threads[i].slot >= 0; i++) {
    struct thread_snapshot *same = find_same(later, &from, &earlier->threads[i]);
    if (same)
      cut_thread(same, &earlier->threads[i], start);
    else
      cut_from_sum(later, &earlier->threads[i], start);
  }

  size_t kept = 0;
  for (size_t i = 0; i < later->count; i++) {
    struct thread_snapshot *thread = &later->threads[i];
    if (thread->slot >= 0 && !later->is_sampled)
      thread->computes = counters_show_computing(&thread->tally.lock);
    if (!was_absent(thread))
      later->threads[kept++] = *thread;
  }
  later->count = kept;
  later->started_at += (int64_t)gil_least(earlier->life_ns, later->life_ns);
  take_away(&later->life_ns, earlier->life_ns);
  take_away(&later->starved_ns, earlier->starved_ns);
  take_away(&later->policy_changes, earlier->policy_changes);
  later->is_short |= earlier->is_short;
  snapshot_tidy(later);
}

char *window_pack(const struct snapshot *snapshot, size_t *size) {
  size_t threads = snapshot->count * sizeof *snapshot->threads;
  *size = sizeof(struct pack) + threads;
  char *bytes = malloc(*size);
  if (bytes)
    memcpy(bytes, &(struct pack){PACK_LAYOUT, *snapshot}, sizeof(struct pack));
  if (bytes && threads > 0)
    memcpy(bytes + sizeof(struct pack), snapshot->threads, threads);
  return bytes;
}

bool window_unpack(struct snapshot *snapshot, const char *bytes, size_t size) {
  struct pack pack = {0};
  *snapshot = (struct snapshot){0};
  if (size >= sizeof pack)
    memcpy(&pack, bytes, sizeof pack);
  size_t count = pack.snapshot.count;
  if (pack.layout != PACK_LAYOUT || count != (size - sizeof pack) / sizeof *snapshot->threads)
    return false;
  struct thread_snapshot *threads = calloc(count + 1, sizeof *threads);
  if (!threads)
    return false;
  memcpy(threads, bytes + sizeof pack, count * sizeof *threads);
  for (struct thread_snapshot *thread = threads; thread < threads + count; thread++) {
    thread->ring = (struct gil_ring){0};
    thread->events = NULL;
    thread->event_count = 0;
  }
  *snapshot = pack.snapshot;
  for (size_t i = 0; i < KNOWN_STALLS; i++)
    snapshot->stalls[i].code = 0;
  snapshot->threads = threads;
  snapshot->room = count + 1;
  snapshot_tidy(snapshot);
  return true;
}
