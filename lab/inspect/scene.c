#include "lab/inspect/scene.h"

#include "common/program.h"

struct scene *scene_begin(void) {
  static struct scene scene;
  scene =
      (struct scene){scene.at ? scene.at : must_allocate(1, sizeof *scene.at), .room = scene.room};
  return &scene;
}

void scene_add(struct scene *scene, struct sighted thread) {
  if (scene->count == scene->room)
    scene->at = must_resize(scene->at, scene->room = 2 * scene->room + 16, sizeof *scene->at);
  scene->at[scene->count++] = thread;
}

const struct scene *scene_on_board(const struct board_map *map, size_t index, int64_t now) {
  const struct board *board = map->board;
  now += map->clock_lead;
  const struct present_hold hold = snapshot_present_hold(board, index, now);
  struct scene *scene = scene_begin();
  scene->waiters = hold.waiters;
  scene->gil = board->processes[index].gil;
  for (size_t slot = 0; slot < board_threads_used(board); slot++) {
    const struct board_thread *record = &board->threads[slot];
    if (!board_has_thread(board, index, slot))
      continue;
    struct sighted thread = {(int64_t)slot, (pid_t)record->tid, record->state};
    if (thread.slot == hold.slot) {
      thread.activity = IS_HOLDING;
      scene->held_ns = now - (int64_t)gil_least(record->took_at, (uint64_t)now);
      scene->late_ns = (int64_t)hold.late_ns;
      scene->unanswered_ns = gil_least(record->unanswered_ns, UINT64_C(1) << 60) + hold.late_ns;
    } else if (snapshot_is_waiting(board, index, slot, now)) {
      thread.activity = record->was_interrupted ? IS_INTERRUPTED : IS_WAITING;
    }
    scene_add(scene, thread);
  }
  return scene;
}
