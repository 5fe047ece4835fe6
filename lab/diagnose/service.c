#include "lab/diagnose/service.h"

#include "common/program.h"
#include "counters/lanes.h"
#include "diagnosis/diagnosis.h"
#include "lab/diagnose/events.h"

int service_open(struct service *service, const struct probe_request *request, bool by_name,
                 json_t **variables, struct error *error) {
  *service = (struct service){0};
  if (board_map_open(&service->map, request, error) < 0 ||
      !(*variables = board_map_variables(&service->map, request, error)))
    return -1;
  service->roles = roles_create(by_name);
  return 0;
}

void service_close(struct service *service) {
  board_map_close(&service->map);
  roles_free(service->roles);
  service->roles = NULL;
}

/* Nobody notes when a server's processes end, so one that has stops at its last sign of life. */
static struct snapshot take(const struct service *service, size_t index, int64_t now) {
  board_map_name_threads(&service->map, index);
  return snapshot_take(&service->map, index, snapshot_is_gone(&service->map, index) ? 0 : now);
}

static void reset_longest_waits(struct board *board, size_t index,
                                const struct snapshot *snapshot) {
  for (size_t i = 0; i < snapshot->count; i++)
    if (snapshot->threads[i].slot >= 0)
      board->threads[snapshot->threads[i].slot].ledger.longest_wait_ns = 0;
  for (int kind = 0; kind < FOLD_COUNT; kind++)
    board->processes[index].ended[kind].ledger.longest_wait_ns = 0;
}

static void put_total(json_t *stats, const char *role, const struct tally *tally) {
  if (!field_at(stats, "totals"))
    json_object_set_new(stats, "totals", json_object());
  json_t *totals = field_at(stats, "totals");
  if (!field_at(totals, role))
    json_object_set_new(totals, role, json_object());
  tally_put_lock(field_at(totals, role), tally);
}

int service_add_stats(struct service *service, json_t *stats, struct error *error) {
  const char *reason = "it runs no CPython, or not with our environment";
  bool watched = false;
  int64_t now = clock_now();
  for (size_t index = 0; index < BOARD_PROCESSES; index++) {
    if (!snapshot_is_ready(&service->map, index))
      continue;
    struct snapshot snapshot = take(service, index, now);
    bool is_off = snapshot.threading == THREADING_GIL_OFF;
    watched |= snapshot.visibility == VISIBILITY_WATCHED && !is_off;
    reason = is_off ? GIL_OFF_REASON : reason;
    reason =
        visibility_reason(snapshot.visibility) ? visibility_reason(snapshot.visibility) : reason;
    for (size_t i = 0; i < snapshot.count; i++)
      roles_observe(service->roles, &snapshot.threads[i]);
    reset_longest_waits(service->map.board, index, &snapshot);
    snapshot_free(&snapshot);
  }
  struct role_totals totals = roles_total(service->roles);
  if (!watched)
    return fail_with(error, "the probe sees no GIL in the server: %s", reason);

  field_put_number(stats, "elapsed_s", to_seconds(now));
  field_put_count(stats, "switches",
                  (int64_t)(totals.io.lock.switches + totals.computing.lock.switches));
  field_put_count(stats, "computing_threads", (int64_t)totals.computing_threads);
  put_total(stats, "io", &totals.io);
  put_total(stats, "spinner", &totals.computing);
  put_total(stats, "chatty", &(struct tally){0});
  return 0;
}

/* Returns the new count. */
static size_t add_tracks(struct track *tracks, size_t count, struct snapshot *snapshot,
                         bool spinners) {
  for (size_t i = 0; i < snapshot->count && count < MAX_LANES; i++) {
    struct thread_snapshot *thread = &snapshot->threads[i];
    if (thread->ended || thread->slot < 0 || is_named_spinner(thread) != spinners ||
        (!spinners && thread->tid == snapshot->pid))
      continue;
    if (!spinners)
      snprintf(thread->name, sizeof thread->name, "io-%zu", count + 1);
    tracks[count] = snapshot_track(snapshot, thread);
    tracks[count++].role = spinners ? "spinner" : "io";
  }
  return count;
}

json_t *service_lanes(const struct service *service, int64_t window, size_t columns) {
  struct snapshot snapshots[MAX_LANES];
  struct track tracks[MAX_LANES];
  size_t processes = 0;
  size_t count = 0;
  for (size_t index = 0; index < BOARD_PROCESSES && processes < MAX_LANES; index++)
    if (snapshot_is_ready(&service->map, index))
      snapshots[processes++] = take(service, index, clock_now());
  for (size_t i = 0; i < 2 * processes; i++)
    count = add_tracks(tracks, count, &snapshots[i % processes], i >= processes);
  json_t *lanes = lanes_draw(tracks, count, window, columns);
  for (size_t i = 0; i < processes; i++)
    snapshot_free(&snapshots[i]);
  return lanes;
}
